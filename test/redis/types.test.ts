import { beforeAll, describe, expect, test } from "vitest";
import { type Compilation, compile, compilers } from "../support/compile.js";

const library = `
import { schema, type KeyOf, type KeySchema, type ValuesOf } from "keyschema";
import * as r from "keyschema/redis";
declare const client: r.RedisClient;
declare const validator: { "~standard": { validate: (value: unknown) => unknown; types?: { input: string; output: Date } } };

export const key = schema("k:<id:int>", { ttl: "1h" });
export const Profile = r.redisHash(key, { name: "text", visits: "int", total: "bigint", tags: r.jsonOf<string[]>() });
export const profiles = Profile.on(client);
export const { on } = Profile;
export const { increment, set, clear } = profiles;
export const counter = r.redisCounter(key).on(client);
export const dates = r.redisValue(key, r.jsonOf(validator)).on(client);
export const urls = r.redisMap(key, { write: (url: URL) => url.href, read: (text) => new URL(text) }).on(client);
export const later = r.redisValue(key, { write: async (n: number) => String(n), read: async (text) => Number(text) }).on(client);
export const flags = r.redisSet(key, "bool").on(client);
export const scores = r.redisSortedSet(key, "text").on(client);
export const list = r.redisList(key, "number", { max: 5 }).on(client);
export const lock = r.redisLock(schema("k:<id:int>").withTtl("1m")).on(client);
export const total = r.redisCounter(schema("total")).on(client).increment();
export const views = r.redisCounter(schema("v:<lang>:<page>", { defaults: { lang: "en" } })).on(client).get({ page: "a" });

const id = { id: 1 };
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function gives<Expected>(): <Actual>(result: Promise<Actual> | AsyncIterable<Actual>, ...same: Same<Actual, Expected> extends true ? [] : [never]) => void;
gives<{ name?: string; visits?: number; total?: bigint; tags?: string[] } | undefined>()(profiles.get(id));
gives<string[] | undefined>()(profiles.getField(id, "tags"));
gives<bigint>()(profiles.increment(id, "total", 2n));
gives<Date | undefined>()(dates.get(id));
gives<void>()(dates.set(id, "2026-01-01"));
gives<number | undefined>()(later.get(id));
gives<[string, URL]>()(urls.entries(id));
gives<boolean>()(flags.members(id));
gives<{ member: string; score: number }[]>()(scores.range(id, { gt: 1, reverse: true }));
gives<number[]>()(list.range(id));
gives<KeyOf<typeof key>>()(list.keys());
gives<number>()(lock.run(id, async ({ signal }) => Number(signal.aborted)));
export async function held() { await using handle = await lock.acquire(id, { wait: "1s" }); return handle; }

export function count<S extends KeySchema>(of: S, values: ValuesOf<S>) { return r.redisCounter(of).on(client).increment(values); }
export function cached<T extends string, V, O>(of: KeySchema<T, V>, codec: r.RedisCodec<O>, values: V, value: O): Promise<O | undefined> {
  const bound = r.redisValue(of, codec).on(client);
  return bound.set(values, value).then(() => bound.get(values));
}
export function lockOf<S extends KeySchema<string, never, number>>(of: S) { return r.redisLock(of); }
export function listOf<S extends KeySchema, O>(of: S) { return r.redisList(of, r.jsonOf<O>()); }
export function named<C extends "text" | "int">(codec: C) { return r.redisSet(key, codec); }
export function hashOf<F extends Record<string, "text" | r.RedisCodec<Date>>>(fields: F) { return r.redisHash(key, fields).on(client); }
export function members<S extends KeySchema, O, F>(
  ...all: [r.RedisValue<S, O>, r.RedisHash<S, F>, r.RedisMap<S, O>, r.RedisSet<S, O>, r.RedisSortedSet<S, O>, r.RedisList<S, O>, r.RedisLock<S>]
) { return [{ ...all[0] }, { ...all[1] }, { ...all[2] }, { ...all[3] }, { ...all[4] }, { ...all[5] }, { ...all[6] }] as const; }
export const declarers = { ...r };
`;

const mistakes: [code: string, message: string | RegExp][] = [
  [
    'profiles.increment(id, "vists")',
    /'"vists"' is not assignable to parameter of type '"(visits" \| "total|total" \| "visits)"'/,
  ],
  ['profiles.increment(id, "name")', /'"name"' is not assignable to parameter of type '"(visits|total)"/],
  ['profiles.increment(id, "total", 1)', "'number' is not assignable to parameter of type 'bigint'"],
  ['profiles.getField(id, "nam")', /'"nam"' is not assignable to parameter of type '.*"name"/],
  ["profiles.set(id, { vists: 1 })", "Did you mean to write 'visits'?"],
  ['profiles.set(id, { visits: "1" })', "Type 'string' is not assignable to type 'number'"],
  ['profiles.remove(id, ["nam"])', `Did you mean '"name"'?`],
  ['counter.get({ id: "1" })', "Type 'string' is not assignable to type 'number'"],
  ['counter.get(id, { ttl: "1m" })', "'ttl' does not exist"],
  ["dates.set(id, new Date())", "'Date' is not assignable to parameter of type 'string'"],
  ["flags.add(id, true)", "'boolean' is not assignable to parameter of type 'readonly boolean[]'"],
  ['scores.add(id, 120, "ada")', "'number' is not assignable to parameter of type 'string'"],
  ['list.push(id, ["1"])', "Type 'string' is not assignable to type 'number'"],
  [
    'r.redisValue(key, "string")',
    /'"string"' is not assignable to parameter of type '.*"int".*"text".*RedisCodec|RedisCodec.*"text"/,
  ],
  ['r.redisHash(key, { visits: "integer" })', /'"integer"' is not assignable to type '.*"int"/],
  ["r.redisSet(key, { write: String })", "Property 'read' is missing"],
  ['r.redisLock(schema("k:<id>"))', "a lock's schema needs a ttl"],
  ['r.redisCounter("k:<id>")', "'string' is not assignable to parameter of type 'KeySchema"],
  ['Profile.on("redis://")', "'string' is not assignable to parameter of type 'RedisClient'"],
];

const preamble = `import { schema } from "keyschema"; import * as r from "keyschema/redis"; const id = { id: 1 };
import { counter, dates, flags, key, list, Profile, profiles, scores } from "./library.js";
`;

const emitting = {
  noEmit: false,
  declaration: true,
  emitDeclarationOnly: true,
  lib: ["es2022", "dom", "esnext.disposable"],
};

describe.each(compilers)("TypeScript %s", (compiler) => {
  let result: Compilation;
  beforeAll(async () => {
    const files = {
      "library.ts": library,
      "mistakes.ts": preamble + mistakes.map(([code]) => `${code};`).join("\n"),
    };
    result = await compile(compiler, files, { compilerOptions: emitting });
  });

  test("a library compiles, with generic functions and declarations", () => {
    expect(result.diagnostics.filter(({ file }) => file !== "mistakes.ts")).toEqual([]);
    expect(result.emitted["library.d.ts"]).toContain("RedisHash");
    expect(result.emitted["library.d.ts"]!.match(/.{0,80}(elided|\/dist\/|\bany\b(?! )).{0,80}/g)).toBeNull();
  });

  test.each(mistakes.map((mistake, index) => [...mistake, index + 3] as const))("%s", (_, message, line) => {
    const texts = result.at("mistakes.ts", line).map(({ text }) => text);
    expect(texts).toHaveLength(1);
    expect(texts[0]).toMatch(message);
    expect(texts[0]!.split("\n")[0]!.length).toBeLessThan(330);
  });
});

test("with strict off, the library compiles, and a lock still needs a TTL", async () => {
  const { diagnostics } = await compile(
    "7",
    { "library.ts": library, "mistakes.ts": `${preamble}r.redisLock(schema("k:<id>"));` },
    { compilerOptions: { ...emitting, strict: false } },
  );
  expect(diagnostics).toMatchObject([
    { file: "mistakes.ts", text: expect.stringContaining("a lock's schema needs a ttl") },
  ]);
});
