import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import {
  CHECKSUMS,
  checksumsOf,
  filesIn,
  FIXTURES,
  GOLDEN,
  readJson,
} from "../../scripts/release/fixtures.js";

/** Golden files that are lists of cases, and may gain more. Any other must keep every byte. */
const GROWING = ["keys.json", "fingerprints.json"];

const releases = readdirSync(FIXTURES);

test("no release's fixtures were edited, added to or removed", () => {
  const checksums = releases.map((version) => [version, checksumsOf(join(FIXTURES, version))]);
  expect(releases).toContain("0.1.0");
  expect(Object.fromEntries(checksums)).toEqual(readJson(CHECKSUMS));
});

test.each(releases)("the golden files hold all that they held in %s", (version) => {
  const released = join(FIXTURES, version, "golden");
  for (const file of filesIn(released)) {
    if (GROWING.includes(file)) {
      for (const entry of readJson(released, file))
        expect(readJson(GOLDEN, file), file).toContainEqual(entry);
    } else {
      expect(readFileSync(join(GOLDEN, file)), file).toEqual(readFileSync(join(released, file)));
    }
  }
});
