import { describe, expect, test } from "vitest";
import { entryNames, specifierOf } from "../../scripts/entry-points.js";
import { compile, compilers } from "../support/compile.js";

const reexports = (entries: string[]) =>
  entries.map((entry, index) => `export * as entry${index} from "${specifierOf(entry)}";`).join("\n");

// A user's declarations must be able to name whatever a factory returns.
const portable = `
${reexports(["index", "hash", "store", "backends/memory", "encoders/json", "table"])}
import { keyspace, schema } from "keyschema";
import { memoryBackend } from "keyschema/backends/memory";
import { json } from "keyschema/encoders/json";
import { createStore } from "keyschema/store";
import { entity, isoDate, matchAll, memoryTable } from "keyschema/table";

export const userKey = schema("user:<id:int>");
export const keys = keyspace({ userKey });
export const backend = memoryBackend();
export const store = createStore({ backend, encoder: json() });
export const forUsers = store.collection(userKey);
export const users = store.collection(userKey).of<{ name: string }>();
export const table = memoryTable();
export const declareNote = entity<{ author: string; id: number; at: Date }>();
export const Notes = declareNote({ pk: "author#<author>", sk: "note#<id>", attributes: { at: isoDate } });
export const notes = Notes.on(table);
export const matches = notes.match({ author: "ada" });
export const page = matches.page();
export const all = matchAll({ notes }, { author: "ada" });
`;

const factories = entryNames
  .filter((entry) => /^(backends|encoders)\//.test(entry))
  .map((entry) => [entry, entry.replace(/^backends\/(.*)/, "$1Backend").replace("encoders/", "")])
  .concat([
    ["connect", "connect"],
    ["connect", "connectTable"],
    ["lint", "lint"],
    ["table/dynamodb", "dynamoTable"],
    ["table/dynamodb", "tableDefinition"],
    ["table/s3", "s3Table"],
  ])
  .map(
    ([entry, name]) => `
      import { ${name} } from "${specifierOf(entry!)}";
      declare const ${name}Arguments: Parameters<typeof ${name}>;
      export const ${name}Result = ${name}(...${name}Arguments);`,
  );

const everything = `
${reexports(entryNames)}
${factories.join("")}
import type {} from "@bufbuild/protobuf/codegenv2"; // as generated code does
import { MixinSchema } from "@bufbuild/protobuf/wkt";
import { schema } from "keyschema";
import { itemMapping } from "keyschema/protobuf";
import { memoryTable } from "keyschema/table";

export const mapping = itemMapping(MixinSchema, { keys: { pk: schema("mixin:<name>") } });
export const mixins = mapping.entity.on(memoryTable());
`;

const emitting = {
  noEmit: false,
  declaration: true,
  emitDeclarationOnly: true,
  skipLibCheck: false,
  skipDefaultLibCheck: true,
};

describe.each(compilers)("TypeScript %s", (compiler) => {
  async function expectClean(source: string, options: object, packages: string[] = []) {
    const files = { "esm.mts": source, "common.cts": source };
    const settings = { compilerOptions: { ...emitting, ...options }, packages };
    const { diagnostics, emitted } = await compile(compiler, files, settings);
    expect(diagnostics).toEqual([]);
    expect(Object.keys(emitted).sort()).toEqual(["common.d.cts", "esm.d.mts"]);
    expect(Object.values(emitted).join("\n")).not.toMatch(/\bany\b|\/dist\//);
  }

  test.each([
    ["nodenext", {}],
    ["bundler", { module: "preserve", moduleResolution: "bundler" }],
  ])("every entry point compiles under %s", (_, options) =>
    expectClean(everything, { types: ["node"], ...options }, ["@types/node", "@bufbuild/protobuf"]),
  );

  // `AbortSignal` has to come from somewhere, and without Node's types that is the DOM's.
  test("the portable entry points compile with no other package", () =>
    expectClean(portable, { lib: ["es2022", "dom"] }));
});
