import { expect, test } from "vitest";
import { findSchemas } from "../../src/lint/run.js";
import { createProject, type Files, IMPORTS } from "./project.js";

async function typesIn(files: Files, paths?: string[]) {
  const schemas = await findSchemas({ cwd: createProject(files), ...(paths && { paths }) });
  return Object.fromEntries(schemas.map(({ template, redisTypes }) => [template, redisTypes.join()]));
}

test("gives each structure's Redis type to a schema written inline", async () => {
  const types = {
    Value: "string",
    Counter: "string",
    Lock: "string",
    Hash: "hash",
    Map: "hash",
    Set: "set",
    SortedSet: "zset",
    List: "list",
  };
  const calls = Object.keys(types).map((name) => `r.redis${name}(schema("${name}"), "text", {});`);
  expect(
    await typesIn({ "keys.ts": `${IMPORTS}import * as r from "keyschema/redis";\n${calls.join("\n")}` }),
  ).toEqual(types);
});

test("follows names across files, through aliases, keyspaces and withTtl", async () => {
  const files = {
    "keys.ts": `${IMPORTS}export const named = schema("named"), both = schema("both"), plain = schema("plain");
      const shared = schema("<id>");
      export const a = keyspace({ shared }, { prefix: "a:" }), b = keyspace({ shared }, { prefix: "b:" });`,
    "package.json": {},
    "lib.ts": 'export * from "keyschema"; export * from "keyschema/redis";',
    "structures.ts": `import { redisHash as hash, redisSet } from "./lib";
      import { a, b, both, named, plain } from "./keys";
      const { redisList } = require("keyschema/redis");
      const redisMap = (key: unknown) => key;
      hash(named.withTtl("1h"), {});
      redisSet(both, "text"); redisList(both, "text");
      redisSet(a.shared, "text"); hash(b.shared, {});
      redisMap(plain);`,
  };
  const expected = { named: "hash", both: "list,set", plain: "", "a:<id>": "set", "b:<id>": "hash" };
  expect(await typesIn(files)).toEqual(expected);
  expect(await typesIn(files, ["keys.ts"])).toEqual(expected);
});

test("follows a structure's schema into a keyspace, and ends on a cycle", async () => {
  const source = `${IMPORTS}import { redisSet } from "keyschema/redis";
    const Tags = redisSet(schema("tags"), "text");
    const Loop = redisSet(Loop.schema, "text");
    keyspace({ tags: Tags.schema }, { prefix: "app:" });`;
  expect(await typesIn({ "keys.ts": source })).toEqual({ "app:tags": "set" });
});
