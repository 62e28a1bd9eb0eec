// Compiles src with tsc, then bundles each entry point of package.json as ESM and as CommonJS, and the
// command as ESM. Arguments go to tsc: `--noCheck` builds in spite of type errors.
import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, mkdirSync, mkdtempSync, readFileSync } from "node:fs";
import { renameSync, rmSync, writeFileSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { dirname, join, relative, resolve } from "node:path";
import commonjs from "@rollup/plugin-commonjs";
import { nodeResolve } from "@rollup/plugin-node-resolve";
import { rollup } from "rollup";
import { dts } from "rollup-plugin-dts";
import { entryNames, specifierOf } from "./entry-points.js";
import { licenseNotices } from "./license-notices.js";

const manifest = JSON.parse(readFileSync("package.json", "utf8"));

// Everything else is inlined, so that the package has no dependency.
const peers = Object.keys(manifest.peerDependencies);
const external = (id) => isBuiltin(id) || peers.some((peer) => id === peer || id.startsWith(`${peer}/`));

// Each run has a folder of its own, so that several can run at once.
mkdirSync("build", { recursive: true });
const workFolder = mkdtempSync(resolve("build", "run-"));
const compiledFolder = join(workFolder, "compiled");
const bundledFolder = join(workFolder, "dist");

function inputs(names, extension) {
  const compiled = (name) =>
    [name, `${name}/index`].map((path) => join(compiledFolder, path + extension)).find(existsSync);
  return Object.fromEntries(names.map((name) => [name, compiled(name) ?? `src/${name}`]));
}

function onwarn(warning, warn) {
  if (warning.code === "UNRESOLVED_IMPORT") throw new Error(warning.message);
  warn(warning);
}

/** Few files load quickly. The overlap search has its own, which bundlers drop whole where it is unused. */
function manualChunks(id) {
  const [, name] = /compiled\/core\/(.*)\.js$/.exec(id.replaceAll("\\", "/")) ?? [];
  return name && (/^(overlap\/|kind-shapes|keyspace|identify)/.test(name) ? "overlap" : "core");
}

/** Writes a bundle for each of `formats`, by file extension, and returns the modules in it. */
async function bundle(input, plugins, chunkFolder, formats) {
  const result = await rollup({ input, plugins, external, onwarn });
  const moduleIds = [];
  for (const [extension, format] of Object.entries(formats)) {
    const { output } = await result.write({
      dir: bundledFolder,
      format,
      entryFileNames: `[name]${extension}`,
      chunkFileNames: `${chunkFolder}/[name]${extension}`,
      hoistTransitiveImports: false,
      minifyInternalExports: false,
      ...(chunkFolder === "shared" && { manualChunks, onlyExplicitManualChunks: true }),
    });
    moduleIds.push(...output.flatMap((chunk) => chunk.moduleIds ?? []));
  }
  await result.close();
  return moduleIds;
}

/** The entry point that publishes the types of each module. The others import them from there. */
const TYPE_OWNERS = {
  "core/types/key-schema": "index",
  "store/backend": "store",
  "store/encoder": "store",
  "store/types": "store",
  "table/driver": "table",
  "table/types/public": "table",
};

/**
 * One file for each entry point. A shared chunk would export private types, and a user's own
 * declarations would then try to name them.
 */
async function bundleTypes(entries) {
  const moduleIds = [];
  for (const [name, file] of Object.entries(entries)) {
    const importFromOwner = {
      name: "import-from-owner",
      resolveId(source, importer) {
        if (!importer || !source.startsWith(".")) return null;
        const module = relative(compiledFolder, resolve(dirname(importer), source)).replaceAll("\\", "/");
        const owner = TYPE_OWNERS[module.replace(/\.js$/, "")];
        if (!owner || owner === name) return null;
        return { id: specifierOf(owner), external: true };
      },
    };
    const plugins = [importFromOwner, dts({ respectExternal: true })];
    moduleIds.push(...(await bundle({ [name]: file }, plugins, "types", { ".d.ts": "es", ".d.cts": "es" })));
  }
  return moduleIds;
}

async function bundleAll() {
  const inline = () => [nodeResolve({ exportConditions: ["node"] }), commonjs()];
  // The linter takes its own copy of the core: sharing one would cut the library into more chunks.
  const libraryNames = entryNames.filter((name) => name !== "lint");
  const library = inputs(libraryNames, ".js");
  const linter = inputs(["lint"], ".js");
  const command = {
    cli: join(compiledFolder, "cli/bin.js"),
    "protoc-gen-keyschema": join(compiledFolder, "protoc/plugin/bin.js"),
  };
  const types = inputs(entryNames, ".d.ts");

  const moduleIds = [
    await bundle(library, inline(), "shared", { ".js": "es", ".cjs": "cjs" }),
    await bundle({ ...linter, ...command }, inline(), "tools", { ".js": "es" }),
    await bundle(linter, inline(), "tools", { ".cjs": "cjs" }),
    await bundleTypes(types),
  ];
  writeFileSync(join(bundledFolder, "THIRD-PARTY-NOTICES.txt"), licenseNotices(moduleIds.flat()));
  for (const name of Object.keys(command)) chmodSync(join(bundledFolder, `${name}.js`), 0o755);
}

function replaceDist(attemptsLeft = 5) {
  try {
    if (existsSync("dist")) renameSync("dist", join(workFolder, `old-${attemptsLeft}`));
    renameSync(bundledFolder, "dist");
  } catch (error) {
    // Another run may have moved its own result in between.
    if (!attemptsLeft) throw error;
    replaceDist(attemptsLeft - 1);
  }
}

try {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  const args = [tsc, "--noEmit", "false", "--outDir", compiledFolder, ...process.argv.slice(2)];
  if (spawnSync(process.execPath, args, { stdio: "inherit" }).status === 0) {
    await bundleAll();
    replaceDist();
  } else process.exitCode = 1;
} finally {
  rmSync(workFolder, { recursive: true });
}
