// Writes a release's fixtures from its tarball. docs/stability.md says when and how to run it.
import { deepStrictEqual } from "node:assert";
import { cpSync, existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeFiles } from "../../test/support/packed.js";
import { launch } from "../servers/launch.js";
import { CHECKSUMS, checksumsOf, dataFile, FIXTURES, GOLDEN, readJson, resultsFile } from "./fixtures.js";
import { listNames } from "./names.js";
import { dataSetOf } from "./places/index.js";
import { addPeers, addPrograms, compile, install, programsIn, runProgram } from "./project.js";

const json = (value: unknown) => `${JSON.stringify(value, null, 2)}\n`;

/** The results come from restored data, as they will in the tests, so a dump that loses something shows. */
async function recordData(project: string, program: string): Promise<Record<string, string>> {
  const { server: serverName, open } = dataSetOf(program);
  const server = serverName ? await launch(serverName) : undefined;
  try {
    const place = open(server ?? { url: mkdtempSync(join(project, "data-")) });
    await runProgram(project, program, "write", place.address);
    const dump = await place.dump();
    const original = await runProgram(project, program, "read", place.address);
    await place.clear();
    await place.restore(dump);
    const restored = await runProgram(project, program, "read", place.address);
    // With no message of its own, the error shows the difference.
    deepStrictEqual({ [program]: restored }, { [program]: original });
    return { [dataFile(program)]: json(dump), [resultsFile(program)]: json(restored) };
  } finally {
    await server?.remove();
  }
}

async function record(project: string, programs: string, draft: string) {
  addPeers(project);
  writeFiles(draft, { "names.json": json(await listNames(project)) });
  await addPrograms(project, programs);
  cpSync(programs, join(draft, "programs"), { recursive: true });
  for (const folder of [project, join(draft, "programs")]) {
    rmSync(join(folder, "generated"), { recursive: true, force: true });
    cpSync(join(project, "regenerated"), join(folder, "generated"), { recursive: true });
  }
  await compile(project, "typescript");
  for (const program of programsIn(programs, "run")) {
    writeFiles(draft, { [resultsFile(program)]: json(await runProgram(project, program)) });
  }
  for (const program of programsIn(programs, "stored")) writeFiles(draft, await recordData(project, program));
  cpSync(GOLDEN, join(draft, "golden"), { recursive: true });
}

const [tarball, programs] = process.argv.slice(2);
if (!tarball || !programs)
  throw new Error("Usage: npx tsx scripts/release/record.ts <tarball> <folder of programs>");

const project = await install(tarball);
const draft = mkdtempSync(join(tmpdir(), "keyschema-fixtures-"));
try {
  const { version } = readJson(project, "node_modules/keyschema/package.json");
  const checksums = readJson(CHECKSUMS);
  const target = join(FIXTURES, version);
  if (existsSync(target) || version in checksums)
    throw new Error(`${version} is recorded already, and its fixtures are never rewritten.`);
  await record(project, programs, draft);
  cpSync(draft, target, { recursive: true });
  writeFileSync(CHECKSUMS, json({ ...checksums, [version]: checksumsOf(target) }));
  console.log(`Recorded ${version} in ${target}`);
} finally {
  for (const folder of [project, draft]) rmSync(folder, { recursive: true });
}
