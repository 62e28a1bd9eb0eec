import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { goSnakeCase } from "../../../src/protobuf/plugin/go/names.js";
import { plugin } from "../../../src/protobuf/plugin/plugin.js";
import { projectRoot, writeFiles } from "../../support/packed.js";
import { createProject, output, run } from "../plugin/plugin-project.js";
import { fixtures, requestFor } from "./generate.js";

// As lyft/protoc-gen-star 2.0.4 gives them.
test.each([
  ["StoreV2", "store_v_2"],
  ["HTTPServer", "http_server"],
  ["OAuth2Token", "o_auth_2_token"],
  ["S3Bucket", "s_3_bucket"],
  ["userID", "user_id"],
  ["line1", "line_1"],
  ["address_line1", "address_line1"],
  ["Foo_BarBaz", "foo_barbaz"],
  ["_FooBar", "_foo_bar"],
  ["c1.apiKeys.v1", "c1_apikeys_v1"],
  ["shop2", "shop_2"],
  ["", ""],
])("spells %j as %j", (name, expected) => expect(goSnakeCase(name)).toBe(expected));

test("without the option, ignores the annotations and says so once", () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  for (const fixture of ["v1", "fork"]) {
    const { file } = plugin.run(requestFor(join(fixtures, fixture), "target=js+dts"));
    const code = file.map(({ content }) => content).join("");
    expect(code).toContain("itemMapping(");
    expect(code).not.toMatch(/goMapping|Keys =/);
  }
  expect(warn.mock.calls).toEqual([
    [expect.stringMatching(/library\.proto has annotations .* without the option layout=go$/)],
    [expect.stringMatching(/depot\.proto has annotations .* without the option layout=go$/)],
  ]);
});

describe("refuses", () => {
  const key = (text: string) => `option (dynamo.v1.msg).key = { ${text} }; string a = 1;`;
  const exposed = (field: string, more = "") =>
    `${field} = 2 [(dynamo.v1.field) = { expose: true ${more} }];`;
  const sharded = (count: number) => `pk_fields: "a" shard: { enabled: true shard_count: ${count} }`;
  const cases = [
    [key('pk_fields: "a" shard: { invented: true }'), "(dynamo.v1.msg).key.shard.invented is not understood"],
    ["string a = 1 [(dynamo.v1.secret) = true];", "field a: (dynamo.v1.secret) is not understood"],
    ['option (dynamo.primary) = { prefix: "a" };', "(dynamo.primary) is not understood"],
    [key('sk_const: "a"'), "a key needs pk_fields"],
    [key('pk_fields: "b"'), "field b: a key names a field that does not exist"],
    [`${key('pk_fields: "b"')} bool b = 2;`, "field b: a key cannot use a field that is a bool"],
    [key('pk_fields: "a" sk_const: "<a>"'), "the key sk cannot have < or >"],
    [key(`${sharded(12)} sk_const: "x"`), "shard_count must be a power of two from 2 to 256, not 12"],
    [key(sharded(4)), "a sharded key needs one of sk_fields and sk_const"],
    ["int64 updated_at = 1;", "field updated_at: it gives the item's version"],
    [exposed("string value"), 'the attribute name "value" is used twice'],
    [exposed("google.protobuf.Timestamp at"), "an exposed Timestamp needs type.unix_second"],
    [exposed("map<string, string> m"), "field m: no map"],
    [exposed("string s", "type: { set: true }"), "type.set needs repeated strings"],
  ];

  test("an annotation that it does not understand, or that Go would refuse", () => {
    const folder = mkdtempSync(join(tmpdir(), "keyschema-go-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    cpSync(join(fixtures, "v1/dynamo"), join(folder, "dynamo"), { recursive: true });
    cpSync(new URL("../../../proto", import.meta.url), folder, { recursive: true });
    const imports = ["dynamo/v1/dynamo", "dynamo/dynamo", "google/protobuf/timestamp"];
    const head = `syntax = "proto3"; ${imports.map((name) => `import "${name}.proto";`).join(" ")}`;
    cases.forEach(([body], at) =>
      writeFiles(folder, { [`${at}.proto`]: `${head} message M${at} { ${body} }` }),
    );
    const request = requestFor(folder, "layout=go");
    const errors = cases.map((_, at) => plugin.run({ ...request, fileToGenerate: [`${at}.proto`] }).error);
    expect(errors).toEqual(cases.map(([, problem]) => expect.stringContaining(problem!)));
  });

  test("escaping", () => {
    expect(() => plugin.run(requestFor(join(fixtures, "v1"), "layout=go,escape=true"))).toThrow(
      "without escaping",
    );
  });
});

test("both targets compile and run in a user's project", { timeout: 120_000 }, () => {
  const folder = createProject();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  cpSync(fixtures, join(folder, "proto"), { recursive: true });
  const targets = { ts: "target=ts,import_extension=js", js: "target=js+dts,import_extension=js" };
  const plugins = Object.entries(targets).flatMap(([out, opt]) => [
    { local: "protoc-gen-es", out, opt },
    { local: "protoc-gen-keyschema", out, opt: `${opt},layout=go` },
  ]);
  writeFiles(folder, { "buf.gen.yaml": JSON.stringify({ version: "v2", plugins }) });
  output(folder, "buf generate proto/v1; buf generate proto/fork");
  for (const target of Object.keys(targets)) {
    const program = `import { memoryTable } from "keyschema/table";
import { ParcelEntity } from "./${target}/depot_keyschema.js";
import { LoanV2Entity, ShelfEntity, ShelfKeys } from "./${target}/library_keyschema.js";
const loans = LoanV2Entity.on(memoryTable());
await loans.put({ branch: "b", id: "1", title: "Emma", updatedAt: { seconds: 1n } });
const { items } = await loans.index("gsi1").match({ branch: "b", format: 0 }).page();
console.log(items[0]?.title, ShelfKeys.pk.build({ number: 1n, width: 2 }));
export const mistakes = () => [
  loans.get({ branch: "b" }),
  loans.index("gsi2"),
  ShelfEntity.on(memoryTable()).get({ number: 1n, width: "2" }),
  ParcelEntity.on(memoryTable()).index("gsi1").match({ route: "r" }),
];`;
    writeFiles(folder, { [`${target}-user.ts`]: program });
  }
  const flags = "--strict --declaration --outDir out --module nodenext --target es2022 --lib es2023,dom";
  const errors = run(
    folder,
    `${projectRoot}/node_modules/typescript-7/bin/tsc ${flags} --skipDefaultLibCheck js-user.ts ts-user.ts`,
  ).stdout;
  const expected = [
    /user.ts\(9,.*Property 'id' is missing/s,
    /user.ts\(10,.*gsi2 is not an index/s,
    /user.ts\(11,.*'string' is not assignable to type 'number'/s,
    /user.ts\(12,.*city/s,
  ].map((pattern) => expect.stringMatching(pattern));
  expect(errors.split(/\n(?=\S)/)).toEqual([...expected, ...expected]);
  expect(output(folder, "node out/ts-user.js; cp out/js-user.js .; node js-user.js")).toBe(
    "Emma library_v1_shelf:1:2E+00\n".repeat(2),
  );
});
