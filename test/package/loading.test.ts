import { execFileSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import ts from "typescript";
import { afterAll, beforeAll, expect, test } from "vitest";
import { readDeclarations } from "../../scripts/api-report.js";
import { entryNames, specifierOf } from "../../scripts/entry-points.js";
import { installTarball, linkPackages, projectRoot, writeFiles } from "../support/packed.js";

const { peerDependencies } = JSON.parse(readFileSync(join(projectRoot, "package.json"), "utf8"));

let folder: string;
beforeAll(() => {
  ({ folder } = installTarball());
  linkPackages(folder, Object.keys(peerDependencies));
});
afterAll(() => rmSync(folder, { recursive: true }));

function printedBy(file: string, source: string): unknown {
  writeFiles(folder, { [file]: source });
  return JSON.parse(execFileSync(process.execPath, [file], { cwd: folder, encoding: "utf8", stdio: "pipe" }));
}

const isValue = (node: ts.Node) => !ts.isInterfaceDeclaration(node) && !ts.isTypeAliasDeclaration(node);
const declaredValues = (entry: string) =>
  readDeclarations(entry).exported.flatMap(({ name, statements }) => (statements.some(isValue) ? name : []));

test.each([
  ["import", "names.mjs", "await import"],
  ["require", "names.cjs", "require"],
])("through %s, each entry point has the values that its types declare", (_, file, load) => {
  const entries = entryNames.map(
    (entry) => `"${entry}": Object.keys(${load}("${specifierOf(entry)}")).sort()`,
  );
  expect(printedBy(file, `console.log(JSON.stringify({ ${entries.join(", ")} }));`)).toEqual(
    Object.fromEntries(entryNames.map((entry) => [entry, declaredValues(entry)])),
  );
});

test.each(["js", "cjs"])("the core's .%s files load no other layer and no package", (extension) => {
  const dist = "node_modules/keyschema/dist";
  const entryPoints = [`${dist}/index.${extension}`];
  const options = { absWorkingDir: folder, platform: "node", packages: "external" } as const;
  const { inputs } = buildSync({
    ...options,
    entryPoints,
    bundle: true,
    write: false,
    metafile: true,
  }).metafile;
  expect(Object.keys(inputs).sort()).toEqual(
    ["chunks/core", "chunks/keyspace", "index"].map((name) => `${dist}/${name}.${extension}`),
  );
  expect(Object.values(inputs).flatMap(({ imports }) => imports.filter((each) => each.external))).toEqual([]);
});
