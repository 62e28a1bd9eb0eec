import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";

/** The minified bundle of a program that imports only `name`. */
export function bundleOf(name: string): string {
  const { outputFiles } = buildSync({
    stdin: {
      contents: `export { ${name} } from "keyschema";`,
      resolveDir: fileURLToPath(new URL(".", import.meta.url)),
    },
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
  });
  return outputFiles[0]!.text;
}

export function gzippedBytes(text: string): number {
  return gzipSync(text, { level: 9 }).length;
}
