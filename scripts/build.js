// Compiles src with tsc, then bundles the entry points as ESM and as CommonJS, and the commands with the
// former. Arguments go to tsc: `--noCheck` builds in spite of type errors.
import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, mkdirSync, mkdtempSync, readFileSync } from "node:fs";
import { renameSync, rmSync, writeFileSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { dirname, join, posix, relative, resolve } from "node:path";
import commonjs from "@rollup/plugin-commonjs";
import { nodeResolve } from "@rollup/plugin-node-resolve";
import { rollup } from "rollup";
import { dts } from "rollup-plugin-dts";
import { deferAwsSdks, isAwsSdk } from "./defer-aws-sdks.js";
import { COMMAND_SOURCES, ENTRY_SOURCES, TYPE_SOURCES } from "./entry-points.js";
import { licenseNotices } from "./license-notices.js";

const manifest = JSON.parse(readFileSync("package.json", "utf8"));

// Everything else is inlined, so that the package has no dependency.
const peers = Object.keys(manifest.peerDependencies);
const external = (id) => isBuiltin(id) || peers.some((peer) => id === peer || id.startsWith(`${peer}/`));

// Imported whole. In CommonJS they are used as they are, or each importer would get a helper that copies them.
const NAMESPACE_PEERS = ["@bufbuild/protobuf", "@msgpack/msgpack", "yaml"];

// Each run has a folder of its own, so that several can run at once.
mkdirSync("build", { recursive: true });
const workFolder = mkdtempSync(resolve("build", "run-"));
const compiledFolder = join(workFolder, "compiled");
const bundledFolder = join(workFolder, "dist");

const inputs = (sources, extension) =>
  Object.fromEntries(
    Object.entries(sources).map(([name, source]) => [name, join(compiledFolder, source + extension)]),
  );

/** A compiled file's path in src, without the extension. */
const sourceOf = (file) =>
  relative(compiledFolder, file)
    .replaceAll("\\", "/")
    .replace(/\.(js|d\.ts)$/, "");

function onwarn(warning, warn) {
  if (warning.code === "UNRESOLVED_IMPORT") throw new Error(warning.message);
  // A package's own cycles are not ours to fix.
  if (warning.code === "CIRCULAR_DEPENDENCY" && warning.ids.every((id) => id.includes("node_modules")))
    return;
  warn(warning);
}

/** Few files load quickly. The overlap search has its own, which bundlers drop whole where it is unused. */
function coreChunkOf(id) {
  const source = sourceOf(id);
  if (!source.startsWith("core/") || source === "core/internal") return undefined;
  return source.startsWith("core/keyspace/") ? "keyspace" : "core";
}

/** Writes one bundle for each of `outputs`, and returns the modules in them. */
async function bundle(options, outputs) {
  const result = await rollup({ external, onwarn, ...options });
  const moduleIds = [];
  for (const each of outputs) {
    const { output } = await result.write({ dir: bundledFolder, ...each });
    moduleIds.push(...output.flatMap((chunk) => chunk.moduleIds ?? []));
  }
  await result.close();
  return moduleIds;
}

/** All of one format go through one run, so that what they share is written once. */
function bundleCode(sources, format, extension) {
  const plugins = [deferAwsSdks(compiledFolder), nodeResolve({ exportConditions: ["node"] }), commonjs()];
  const output = {
    format,
    entryFileNames: `[name]${extension}`,
    chunkFileNames: `chunks/[name]${extension}`,
    hoistTransitiveImports: false,
    minifyInternalExports: false,
    manualChunks: coreChunkOf,
    onlyExplicitManualChunks: true,
    interop: (id) => (NAMESPACE_PEERS.includes(id) ? "esModule" : "default"),
  };
  const externalButAws = (id) => external(id) && !isAwsSdk(id);
  return bundle({ input: inputs(sources, ".js"), plugins, external: externalButAws }, [output]);
}

/** The entry point that publishes the types of each module. The others import them from there. */
const TYPE_OWNERS = {
  "clients/redis/adapt": "redis",
  "core/errors": "index",
  "core/types/key-schema": "index",
  "protobuf/runtime/index": "protobuf",
  "store/contract/backend": "store",
  "store/contract/encoder": "store",
  "store/types": "store",
  "table/items/driver": "table",
  "table/types/public": "table",
};

/** The same for the other modules of a folder. */
const FOLDER_OWNERS = { "core/types": "template-types", "table/types": "table-types" };

const ownerOf = (source) => TYPE_OWNERS[source] ?? FOLDER_OWNERS[posix.dirname(source)];

const OWNER = "owner:";

function importFromOwners(entry) {
  return {
    name: "import-from-owners",
    resolveId(source, importer) {
      if (!importer || !source.startsWith(".")) return null;
      const owner = ownerOf(sourceOf(resolve(dirname(importer), source)));
      return owner && owner !== entry ? { id: OWNER + owner, external: true } : null;
    },
  };
}

/** Owners are imported by path, which also works where the package is installed under another name. */
function typesOutput(entry, extension, importExtension) {
  const pathTo = (owner) =>
    `./${posix.relative(posix.dirname(entry), owner + importExtension)}`.replace("./../", "../");
  return {
    entryFileNames: `[name]${extension}`,
    paths: (id) => (id.startsWith(OWNER) ? pathTo(id.slice(OWNER.length)) : id),
  };
}

/**
 * One file for each entry point. A shared chunk would export private types, and a user's own
 * declarations would then try to name them by a path that the package does not export.
 */
async function bundleTypes() {
  const moduleIds = [];
  for (const [entry, file] of Object.entries(inputs(TYPE_SOURCES, ".d.ts"))) {
    const plugins = [importFromOwners(entry), dts({ respectExternal: true })];
    const outputs = [typesOutput(entry, ".d.ts", ".js"), typesOutput(entry, ".d.cts", ".cjs")];
    const treeshake = { moduleSideEffects: false };
    moduleIds.push(...(await bundle({ input: { [entry]: file }, plugins, treeshake }, outputs)));
  }
  return moduleIds;
}

async function bundleAll() {
  const moduleIds = [
    await bundleCode({ ...ENTRY_SOURCES, ...COMMAND_SOURCES }, "es", ".js"),
    await bundleCode(ENTRY_SOURCES, "cjs", ".cjs"),
    await bundleTypes(),
  ];
  writeFileSync(join(bundledFolder, "THIRD-PARTY-NOTICES.txt"), licenseNotices(moduleIds.flat()));
  for (const name of Object.keys(COMMAND_SOURCES)) chmodSync(join(bundledFolder, `${name}.js`), 0o755);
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
  // The native compiler takes a fraction of the time.
  const tsc = join(dirname(createRequire(import.meta.url).resolve("typescript-7/package.json")), "bin/tsc");
  const args = [tsc, "--noEmit", "false", "--outDir", compiledFolder, ...process.argv.slice(2)];
  if (spawnSync(process.execPath, args, { stdio: "inherit" }).status === 0) {
    await bundleAll();
    replaceDist();
  } else process.exitCode = 1;
} finally {
  rmSync(workFolder, { recursive: true });
}
