// Each recorded release's names, programs and data, against the package as it would be published now.
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { dataFile, FIXTURES, nameOf, readJson, resultsFile } from "../../scripts/release/fixtures.js";
import { missingCommands, missingExports } from "../../scripts/release/names.js";
import { dataSetOf } from "../../scripts/release/places/index.js";
import type { Dump, Location } from "../../scripts/release/places/place.js";
import {
  addPeers,
  addPrograms,
  compile,
  install,
  programsIn,
  runProgram,
} from "../../scripts/release/project.js";
import { losses, type Results } from "../../scripts/release/results.js";
import { installTarball } from "../support/packed.js";
import { describeServer } from "../support/servers.js";

/** A table on S3 notes a random id for each conditional write. */
const withoutWriteIds = ({ entries }: Dump) =>
  JSON.parse(JSON.stringify(entries, (name, value) => (name === "keyschema-writes" ? "(random)" : value)));

describe.each(readdirSync(FIXTURES))("release %s", { timeout: 180_000 }, (version) => {
  const release = join(FIXTURES, version);
  const programs = join(release, "programs");
  let project: string;
  let compileErrors: unknown;

  beforeAll(async () => {
    const tarball = process.env.KEYSCHEMA_TARBALL;
    project = tarball ? await install(tarball) : installTarball().folder;
    addPeers(project);
    await addPrograms(project, programs);
    // The compiler writes its output in spite of errors, so the other tests still say what else is broken.
    compileErrors = await compile(project, "typescript").catch((error) => error.message);
  });
  afterAll(() => rmSync(project, { recursive: true }));

  function expectRecorded(program: string, results: Results) {
    const recorded: Results = readJson(release, resultsFile(program));
    expect(results.exactly).toEqual(recorded.exactly);
    expect(losses(recorded.atLeast, results.atLeast)).toEqual([]);
  }

  describe("names", () => {
    const names = readJson(release, "names.json");
    test.each(["import", "require"] as const)("every export and member is there for %s", async (loader) => {
      expect(await missingExports(project, names, loader)).toEqual([]);
    });
    test("every command and flag is there", async () => {
      expect(await missingCommands(project, names)).toEqual([]);
    });
  });

  describe("programs", () => {
    test("compile on TypeScript 6", () => expect(compileErrors).toBeUndefined());
    test.each(["5.9", "7"])("compile on TypeScript %s", async (compiler) => {
      await expect(compile(project, `typescript-${compiler}`, "--noEmit")).resolves.toBeUndefined();
    });
    test.each(programsIn(programs, "run"))("%s gives the same results", async (program) => {
      expectRecorded(program, await runProgram(project, program));
    });
  });

  for (const program of programsIn(programs, "stored")) {
    const { server, open, varies } = dataSetOf(program);
    const recorded: Dump = readJson(release, dataFile(program));

    function defineTests(locate: () => Location) {
      async function emptyPlace() {
        const place = open(locate());
        await place.clear();
        return place;
      }
      test("is read whole", async () => {
        const place = await emptyPlace();
        await place.restore(recorded);
        expectRecorded(program, await runProgram(project, program, "read", place.address));
      });
      if (varies) return;
      test("is written with the same bytes", async () => {
        const place = await emptyPlace();
        await runProgram(project, program, "write", place.address);
        expect(withoutWriteIds(await place.dump())).toEqual(withoutWriteIds(recorded));
      });
    }

    const title = `the data of ${nameOf(program)}`;
    if (server) describeServer(server, title, (started) => defineTests(() => started));
    else describe(title, () => defineTests(() => ({ url: mkdtempSync(join(project, "data-")) })));
  }
});
