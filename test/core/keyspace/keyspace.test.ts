import { expect, test } from "vitest";
import { planOf } from "../../../src/core/build/plan.js";
import { candidatePairs } from "../../../src/core/keyspace/candidate-pairs.js";
import { createTrie } from "../../../src/core/keyspace/trie.js";
import { dynamicSchema, findOverlap, identify, keyspace, schema } from "../../../src/index.js";

const session = schema("session:<project>:<device>", { ttl: "30m", meta: "owner" });
const clock = schema("session:clock:<project>");

test("refuses two schemas that can build one key", () => {
  expect(() => keyspace({ session, clock }, { prefix: "app:v2:" })).toThrow(
    expect.objectContaining({
      code: "overlap",
      example: "app:v2:session:clock:a",
      message: expect.stringContaining(
        'session and clock can both build "app:v2:session:clock:a"; add a kind or change a literal',
      ),
    }),
  );
});

test("allow accepts a pair in either order, and only that pair", () => {
  expect(Object.keys(keyspace({ session, clock }, { allow: [["clock", "session"]] }))).toEqual([
    "session",
    "clock",
  ]);
  expect(() =>
    keyspace(
      { session, clock, again: clock },
      {
        allow: [
          ["session", "clock"],
          ["session", "again"],
        ],
      },
    ),
  ).toThrow("clock and again");
});

test.each(["app:", "{app}:", "{", "}", "$&"])("the prefix %s is literal text", (prefix) => {
  for (const template of ["<id>", "{id}", "{t:<id>}", "}:<id>", "{{x}}"]) {
    const { one } = keyspace({ one: dynamicSchema(template) }, { prefix });
    const redeclared = dynamicSchema(one.template);
    expect(one.build({ id: 7 })).toBe(prefix + dynamicSchema(template).build({ id: 7 }));
    expect([redeclared.build({ id: 7 }), redeclared.fingerprint]).toEqual([
      one.build({ id: 7 }),
      one.fingerprint,
    ]);
  }
});

test("a prefixed schema keeps its options, and the original is unchanged", () => {
  const legacy = schema<{ uid: string }>()("u:<id>", { fields: { id: "uid" }, escape: false });
  legacy.build({ uid: "warm" });
  const keys = keyspace({ session, legacy }, { prefix: "app:" });
  expect([keys.session.ttlMs, keys.session.meta, keys.session.prefix()]).toEqual([
    1_800_000,
    "owner",
    "app:session:",
  ]);
  expect([keys.legacy.build({ uid: "a:b" }), legacy.build({ uid: "a" })]).toEqual(["app:u:a:b", "u:a"]);
  expect(Object.isFrozen(keys)).toBe(true);
});

test("identify prefers more literal text, then the first declared", () => {
  const keys = keyspace({ session, clock }, { allow: [["session", "clock"]] });
  expect(identify(keys, "session:clock:p")).toEqual({ name: "clock", values: { project: "p" } });
  expect(identify(keys, "session:p:d")).toEqual({ name: "session", values: { project: "p", device: "d" } });
  expect(identify(keys, "session:p")).toBeUndefined();
  expect(identify({ z: schema("<a>:x"), a: schema("x:<a>") }, "x:x")?.name).toBe("z");
});

test("a thousand schemas with one start are told apart", () => {
  const entries = Array.from(
    { length: 1000 },
    (_, n) => [`k${n}`, dynamicSchema(`tenant:<t>:thing${n}:<id>`)] as const,
  );
  const keys = keyspace(Object.fromEntries(entries));
  expect(identify(keys, "tenant:a:thing500:b")?.name).toBe("k500");
  expect(() => keyspace({ ...keys, stray: schema("tenant:x:thing999:y") })).toThrow("k999 and stray");
});

// Comparing two schemas exactly takes about a millisecond, so the index must leave none of these pairs to it.
test.each([
  "t:<t:int>:eN:<id:int>",
  "t:<t:number>:eN:<name>",
  "t_<t:bigint>_eN_<id:bool>",
  "t-<t:int>-eN-<id:uuid>",
  "t:<t:a|b>:eN:<rest:raw>",
  "t:<t>:eN:<id:int>",
  "t:<t>:eN:<id>:endN",
])("unescaped schemas like %s are told apart by the index alone", (template) => {
  const schemas = Array.from({ length: 200 }, (_, n) =>
    dynamicSchema(template.replaceAll("N", String(n)), { escape: false }),
  );
  expect([...candidatePairs(createTrie(schemas.map(planOf)))]).toEqual([]);
});

test.each(["t:<t>:eN:<id:uuid>", "t:<t>:eN:<s:a|b>", "t:<t>:eN:<s:aN|b>", "t:<t>:eN:<s:a|b>:<id:uuid>"])(
  "in the unescaped %s, no later placeholder takes in the word that tells schemas apart",
  (template) => {
    const schemas = Array.from({ length: 200 }, (_, n) =>
      dynamicSchema(template.replaceAll("N", String(n)), { escape: false }),
    );
    let asked = 0;
    const root = createTrie(schemas.map(planOf));
    // The search reads `ending` for each pair of nodes that it reaches.
    const watch = (node: typeof root) => {
      const { ending } = node;
      Object.defineProperty(node, "ending", { get: () => (asked++, ending) });
      node.literals?.forEach(watch);
      node.placeholders?.forEach(watch);
    };
    watch(root);
    expect([...candidatePairs(root)]).toEqual([]);
    expect(asked).toBeLessThan(schemas.length ** 2);
  },
);

test("choices that share a place in the index keep all their words", () => {
  const [ab, cd] = [
    dynamicSchema("k:<s:a|b>", { escape: false }),
    dynamicSchema("k:<s:c|d-e>", { escape: false }),
  ];
  expect(["k:a", "k:d-e"].map((key) => identify({ ab, cd }, key)?.name)).toEqual(["ab", "cd"]);
  expect(() => keyspace({ ab, cd, other: dynamicSchema("k:d-<x>") })).toThrow("cd and other");
});

test.each([
  ["k:<a:uuid>", "k:0123abcd-0000-4000-8000-00000000000f"],
  ["k:x<a:uuid>", "k:x0123abcd-0000-4000-8000-00000000000f"],
  ["k:x<a:a|b>", "k:xb"],
  ["k:<a:int>", "k:-5"],
  ["k:<a:number>", "k:1.5e+21"],
  ["k:v<a:int>", "k:v1"],
  ["k:<a:int>px", "k:1px"],
  ["k:<a:int><b:bool>", "k:1true"],
  ["k:<a:é.x|y>", "k:é.x"],
  ["k:<a:datetime>", "k:20260309T070501.002Z"],
])("the index keeps the unescaped %s with %s", (template, key) => {
  const open = dynamicSchema(template, { escape: false });
  expect(identify({ open }, key)?.name).toBe("open");
  expect(() => keyspace({ open, constant: dynamicSchema(key) })).toThrow("can both build");
});

test.each<[() => unknown, string]>([
  [() => keyspace({ a: "user:<id>" } as any), "a is not a schema"],
  [() => keyspace([session] as any), "an object of schemas"],
  [() => keyspace(session as any), "an object of schemas"],
  [() => keyspace({ session }, { prefx: "" } as any), "prefx is not an option"],
  [() => keyspace({ session }, { prefix: 1 as any }), "prefix must be a string"],
  [() => keyspace({ session }, { prefix: "<env>:" as any }), "cannot hold < or >"],
  [() => keyspace({ session }, { scope: 1 as any }), "scope must be a string"],
  [() => keyspace({ session }, { allow: ["session", "clock"] as any }), "pairs of names"],
  [() => keyspace({ session }, { allow: [["session", "clok" as any]] }), "allow names clok"],
  [() => findOverlap(session, "x" as any), "two schemas"],
])("bad input %#: %s", (call, message) => {
  expect(call).toThrow(
    expect.objectContaining({ code: "invalid_option", message: expect.stringContaining(message) }),
  );
});
