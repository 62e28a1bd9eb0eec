// Generic code with `declaration` on. The compiler has to write the type of every member, with parts of it
// still unknown. Where it cannot name one of ours it spells it out, and for a recursive one that never ends.
import { beforeAll, describe, expect, test } from "vitest";
import { type Compilation, compile, compilers } from "../../support/compile.js";

const preamble = `
import * as core from "keyschema";
import type * as store from "keyschema/store";
import * as table from "keyschema/table";
interface User { userId: number; name: string; org: { id: number } }
type Keys = { pk: "user#<user_id>"; sk: "<name>"; indexes: { byOrg: { pk: "<org.id>" } } };
type AnyKeys = { pk: string; sk: string; indexes: Record<string, { pk: string }> };
const userKey = core.schema<User>()("user:<user_id>:<name>:<org.id>");
`;

/** Type parameters, and a type that uses them. Spreading a value of it lists all its members. */
const owners = [
  ["T extends string, V", "core.KeySchema<T, V>"],
  ["T extends string, V, L extends number, M, K, F", "core.KeySchema<T, V, L, M, K, F>"],
  ["T extends string", "core.KeySchema<T, User>"],
  ["V", 'core.KeySchema<"u:<id:int>:<name>", V>'],
  ["Id", 'core.KeySchema<"u:<id:int>:<name>", { id: Id; name: string }>'],
  ["K, F", 'core.KeySchema<"u:<id:x>:<name>", { id: number; name: string }, undefined, undefined, K, F>'],
  ["_", "typeof userKey"],
  ["_", "core.KeySchema"],
  ["A extends unknown[], R extends string", "core.KeyFormat<A, R>"],
  ["V", "core.Kind<V>"],
  ["S extends core.KeySchema, O, I", "store.Collection<S, O, I>"],
  ["T extends string, V, O", "store.Collection<core.KeySchema<T, V>, O>"],
  ["O", "store.Collection<typeof userKey, O>"],
  ["S extends core.KeySchema", "store.CollectionDeclarer<S>"],
  ["_", "store.Store"],
  ["_", "store.StoreOptions"],
  ["_", "store.Backend"],
  ["_", "store.Encoder"],
  ["_", "store.HookEvent"],
  ["_", "store.HookOptions"],
  ["I, K extends AnyKeys", "table.Entity<I, K>"],
  ["I, K extends AnyKeys", "table.BoundEntity<I, K>"],
  ["I extends User", "table.BoundEntity<I, Keys>"],
  ["K extends AnyKeys", "table.BoundEntity<User, K>"],
  ["_", "table.BoundEntity<User, Keys>"],
  ["I", "table.BoundEntity<I>"],
  ["V, S", "table.Codec<V, S>"],
  ["_", "table.Table"],
];

// prettier-ignore
const functions = [
  ...owners.map(([parameters, type]) => `<${parameters}>(of: ${type}) { return { ...of }; }`),
  `<T extends string, V>(s: core.KeySchema<T, V>, key: string) { return s.parse(key); }`,
  `<T extends string, V>(s: core.KeySchema<T, V>, v: V) { return [s.build(v), s.safeBuild(v), s.withTtl("1m"), s.withMeta(v), { ...s.toFormat() }, s.prefix(), s.range()] as const; }`,
  `<S extends core.KeySchema>(s: S, v: core.ValuesOf<S>) { return [s.build(v), s.safeBuild(v), s.parse("")] as const; }`,
  `<S extends core.KeySchema>(v: core.ValuesOf<S>, p: core.ParsedOf<S>, k: core.KeyOf<S>) { return [v, p, k] as const; }`,
  `<T extends string, V>(v: core.ValuesOf<core.KeySchema<T, V>>, p: core.ParsedOf<core.KeySchema<T, V>>) { return [v, p] as const; }`,
  `<U extends { userId: number }>(u: U) { return userKey.partial(u); }`,
  `<Id extends number>(userId: Id) { return userKey.partial({ userId }); }`,
  `<R extends Record<string, core.KeySchema>>(r: R) { return [core.keyspace(r), core.identify(r, "")] as const; }`,
  `<T extends string, V>(s: core.KeySchema<T, V>) { const keys = core.keyspace({ s }, { prefix: "a:" }); return [keys.s, core.identify({ s }, "")] as const; }`,
  `<S extends object>() { return [core.schema<S>(), core.dynamicSchema<S>(""), table.entity<S>()] as const; }`,
  `<S>(...args: Parameters<core.SchemaDeclarer<S>>) { return args; }`,
  `<S>(...args: Parameters<core.ClassSchemaDeclarer<S>>) { return args; }`,
  `<S>(...args: Parameters<table.EntityDeclarer<S>>) { return args; }`,
  `<C extends new () => object>(c: C) { return core.fieldsOf(c); }`,
  `<N extends string>(name: N) { return core.keyField(name); }`,
  `<V, N extends string>(field: core.KeyField<V, N>) { return [field]; }`,
  `<A extends unknown[]>(f: core.KeyFormat<A>, ...args: A) { return f.make(...args); }`,
  `<S extends core.KeySchema, O>(s: store.Store, key: S) { return s.collection(key).of<O>(); }`,
  `<S extends core.KeySchema, O>(c: store.Collection<S, O>, v: core.ValuesOf<S>) { return [c.get(v), c.keys(), c.entries()] as const; }`,
  `<I, K extends AnyKeys>(e: table.Entity<I, K>, t: table.Table) { return e.on(t); }`,
  `<I, K extends AnyKeys>(e: table.BoundEntity<I, K>, ...args: Parameters<typeof e.get>) { return [args, e.get(...args)] as const; }`,
  `<I>(c: table.Condition<I>) { return [c, c.all] as const; }`,
  `() { return [table.matchAll, core.format, core.keyspace, core.identify, core.dynamicSchema].map((each) => each); }`,
];

const source = preamble + functions.map((text, index) => `export function f${index}${text}`).join("\n");
const firstLine = preamble.split("\n").length;

const destructured = `
import { format, schema } from "keyschema";
const userKey = schema<{ id: number; at: Date }>()("user:<id>:<at:date>");
export const { partial, range, safeBuild, withTtl, withMeta, toFormat, matches } = userKey;
export const { make, partial: bind } = format("%s:%d");
`;

const consumer = `
import { bind, partial, range, withTtl } from "./destructured.js";
partial({ id: 1 })({ at: new Date() });
range({ id: 1 }, { lt: new Date() });
bind("a")(1);
withTtl("0s");
`;

const emitting = { noEmit: false, declaration: true, emitDeclarationOnly: true, lib: ["es2022", "dom"] };

describe.each(compilers)("TypeScript %s", (compiler) => {
  let result: Compilation;
  beforeAll(async () => {
    const files = { "generic.ts": source, "destructured.ts": destructured };
    // The limit makes a type that never ends fail soon, and leaves the machine its memory.
    const nodeOptions = ["--max-old-space-size=400"];
    result = await compile(compiler, files, { compilerOptions: emitting, nodeOptions });
  });

  test.each(functions.map((text, index) => [text, index] as const))("%s", (_, index) => {
    expect(result.at("generic.ts", firstLine + index)).toEqual([]);
    const declared = result.emitted["generic.d.ts"]?.split("export declare function ")[index + 1];
    expect(declared?.length ?? 0).toBeLessThan(8000);
  });

  test("the declarations hide nothing behind any, and name no file of the package", () => {
    expect(result.diagnostics).toEqual([]);
    expect(Object.keys(result.emitted).sort()).toEqual(["destructured.d.ts", "generic.d.ts"]);
    expect(
      Object.values(result.emitted)
        .join("")
        .match(/.{0,80}(elided|\/dist\/|: any\b).{0,80}/g),
    ).toBeNull();
  });

  test("another package can use them", async () => {
    const compilerOptions = { skipLibCheck: false, skipDefaultLibCheck: true, lib: emitting.lib };
    const { diagnostics } = await compile(
      compiler,
      { ...result.emitted, "main.ts": consumer },
      { compilerOptions },
    );
    expect(diagnostics.map(({ text }) => text)).toEqual([
      expect.stringContaining("ttl must be more than zero"),
    ]);
  });
});
