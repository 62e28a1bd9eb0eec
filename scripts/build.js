// Compiles src with tsc, then bundles each entry point of package.json as ESM and as CommonJS.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { isAbsolute } from "node:path";
import { rollup } from "rollup";
import { dts } from "rollup-plugin-dts";

const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const entryNames = Object.values(manifest.exports).flatMap(
  (target) => target.import?.slice("./dist/".length, -".js".length) ?? [],
);

function inputs(extension) {
  const compiled = (name) => (existsSync(`build/${name}.js`) ? `build/${name}` : `build/${name}/index`);
  return Object.fromEntries(entryNames.map((name) => [name, compiled(name) + extension]));
}

// type-fest is inlined into the declarations, so that the package has no dependency.
const external = (id) =>
  !id.startsWith(".") && !isAbsolute(id) && !id.startsWith("build/") && id !== "type-fest";

async function bundle(input, plugins, outputs) {
  const result = await rollup({ input, plugins, external });
  for (const [format, extension] of outputs) {
    await result.write({
      dir: "dist",
      format,
      entryFileNames: `[name]${extension}`,
      chunkFileNames: `shared/[name]${extension}`,
      hoistTransitiveImports: false,
      minifyInternalExports: false,
    });
  }
  await result.close();
}

for (const folder of ["build", "dist"]) rmSync(folder, { recursive: true, force: true });
const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
execFileSync(process.execPath, [tsc, "--noEmit", "false"], { stdio: "inherit" });

await bundle(
  inputs(".js"),
  [],
  [
    ["es", ".js"],
    ["cjs", ".cjs"],
  ],
);
await bundle(
  inputs(".d.ts"),
  [dts({ respectExternal: true })],
  [
    ["es", ".d.ts"],
    ["es", ".d.cts"],
  ],
);
rmSync("build", { recursive: true });
