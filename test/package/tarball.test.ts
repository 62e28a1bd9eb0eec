import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { entryNames, specifierOf } from "../../scripts/entry-points.js";
import { installTarball, projectRoot, writeFiles } from "../support/packed.js";

let folder: string;
let tarball: string;
beforeAll(() => void ({ folder, tarball } = installTarball()));
afterAll(() => rmSync(folder, { recursive: true }));

const node = (...args: string[]) => execFileSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
const tsc = (...files: string[]) =>
  spawnSync(
    process.execPath,
    [join(projectRoot, "node_modules/typescript/bin/tsc"), "--strict", "--module", "nodenext", ...files],
    { cwd: folder, encoding: "utf8" },
  ).stdout;

const program = (template: string) => `
  import { schema } from "keyschema";
  interface User { userId: number; name: string; email: string }
  console.log(schema<User>()("${template}").build({ userId: 123, name: "Alice" }));
`;

test("installing brings no other package", () => {
  expect(readdirSync(join(folder, "node_modules")).filter((name) => !name.startsWith("."))).toEqual([
    "keyschema",
  ]);
});

test("builds a key through import and through require", () => {
  writeFiles(folder, {
    "esm.mts": program("user:<user_id>:<name>"),
    "cjs.cts": program("user:<user_id>:<name>"),
  });
  expect(tsc("esm.mts", "cjs.cts")).toBe("");
  expect(node("esm.mjs")).toBe("user:123:Alice\n");
  expect(node("cjs.cjs")).toBe("user:123:Alice\n");
});

test("a typo is one sentence that names it and lists the fields", () => {
  writeFiles(folder, { "typo.ts": program("user:<user_idd>:<name>") });
  const [sentence, ...rest] = tsc("--noEmit", "typo.ts").trim().split("\n");
  expect(rest).toEqual([]);
  expect(sentence).toContain("<user_idd> names no field");
  expect(/the fields are ([\w, ]+)/.exec(sentence!)![1]!.split(", ").sort()).toEqual([
    "email",
    "name",
    "userId",
  ]);
});

test("the two builds recognise each other's errors and decorators", () => {
  writeFiles(folder, {
    "both.js": `
      import { createRequire } from "node:module";
      import * as esm from "keyschema";
      const cjs = createRequire(import.meta.url)("keyschema");
      class Product {}
      cjs.keyField("product_id")(Product.prototype, "id");
      console.log(
        esm.KeySchemaError === cjs.KeySchemaError,
        cjs.schema("a:<b>").safeBuild({}).error instanceof esm.KeySchemaError,
        esm.schema("a:<b>").safeBuild({}).error instanceof cjs.KeySchemaError,
        esm.schema(Product)("p:<product_id>").build({ id: 1 }),
      );`,
  });
  expect(node("both.js")).toBe("false true true p:1\n");
});

test.each([
  ["publint", ["run", "--strict"]],
  // attw skips wildcards unless their entry points are named.
  ["attw", ["--entrypoints", ...entryNames.map(specifierOf)]],
])("%s finds no fault", (tool, args) => {
  const { status, stdout } = spawnSync(
    join(projectRoot, "node_modules/.bin", tool),
    [...args, "--", tarball],
    {
      cwd: folder,
      encoding: "utf8",
    },
  );
  expect(status, stdout).toBe(0);
});
