import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { dynamicSchema, findOverlap, identify, keyspace, type KeySchema } from "../../../src/index.js";

const overlap = (a: string, b: string) => findOverlap(dynamicSchema(a), dynamicSchema(b));

test.each([
  ["user:<id>", "user:count", "user:count"],
  ["session:<project>:<device>", "session:clock:<project>", "session:clock:a"],
  ["a:<x>", "a:", "a:"],
  ["a:<x:raw>", "a:<y>:<z>", "a:a:a"],
  ["<x:int>", "9007199254740991", "9007199254740991"],
  ["<x:date>:<y>", "2000-02-29:<y>", "2000-02-29:a"],
  ["<x:number>:<y>", "1e+21:<y>", "1e+21:a"],
  ["<x:int>-<y>", "%2D1-<y>", "%2D1-a"],
  ["<x>:<y>", "%2E%2E:<y>", "%2E%2E:a"],
  ["<x>:<x>:<y>", "<y>:b:c", "b:b:c"],
  ["<x:lower>:<y>", "東京é:<y>", "東京é:a"],
])("%s and %s share %s", (a, b, example) => {
  expect([overlap(a, b), overlap(b, a)]).toEqual([example, example]);
});

test.each([
  ["user:<id:int>", "user:count"],
  ["user:<id>", "user:<id>:posts"],
  ["<x:int>:<y>", "9007199254740992:<y>"],
  ["<x:int>:<y>", "-0:<y>"],
  ["<x:int>", "<x:sortable>:"],
  ["<x:int>", "99<x:pad(14)>"],
  ["<x:date>:<y>", "1900-02-29:<y>"],
  ["<x:date>", "<y:pad(4)>-04-31"],
  ["<x:datetime>", "<d:pad(8)>T24<r>"],
  ["<x:number>:<y>", "0.30000000000000001:<y>"],
  ["<x:number>:<y>", "1e+20:<y>"],
  ["<x:uuid>", "<x:number>"],
  ["<x>:<y>", "..:<y>"],
  ["<x>:<y>", "%41:<y>"],
  ["<x>:<y>", "%3a:<y>"],
  ["<x:lower>:<y>", "É:<y>"],
  ["<x:a|b>", "<x:c|bool>"],
  ["<x>_a_<y>", "<x>_b_<y>"],
])("%s and %s share no key", (a, b) => {
  expect([overlap(a, b), overlap(b, a)]).toEqual([undefined, undefined]);
});

test("a custom kind counts as any text of its width", () => {
  const custom = dynamicSchema("k:<x:two>", { kinds: { two: { write: () => "zz", width: 2 } } });
  expect(findOverlap(custom, dynamicSchema("k:<n:pad(2)>"))).toBe("k:11");
  expect(findOverlap(custom, dynamicSchema("k:<n:pad(3)>"))).toBeUndefined();
});

// The literal stands beside a placeholder, so that the automaton decides and not `parse`.
test.each([
  "",
  "int",
  "number",
  "bigint",
  "bool",
  "lower",
  "uuid",
  "date",
  "datetime",
  "pad(3)",
  "pad(18)",
  "sortable",
])("the automaton of kind '%s' agrees with parse", (kind) => {
  const value = fc.oneof(
    fc.maxSafeInteger(),
    fc.nat(999),
    fc.double(),
    fc.bigInt(),
    fc.boolean(),
    fc.uuid(),
    fc.date({ min: new Date("0000-01-01"), max: new Date("9999-12-31") }),
    fc.string({ unit: fc.constantFrom(..."aA.-%:É") }),
  );
  const edit = fc.option(fc.tuple(fc.nat(), fc.constantFrom("", ..."0129-.e%A")));
  let compared = 0;
  const property = fc.property(value, edit, fc.constantFrom(":", "-", "."), (x, change, separator) => {
    const schema = dynamicSchema(`<x${kind && ":"}${kind}>${separator}<y:bool>`);
    const built = schema.safeBuild({ x, y: true });
    if (!built.ok) return;
    const characters = [...built.key.slice(0, -5)];
    if (change) characters[change[0] % (characters.length + 1)] = change[1];
    const text = characters.join("") + separator;
    const found = findOverlap(schema, dynamicSchema(`${text}<y:true|yes>`));
    expect(found, text).toBe(schema.matches(`${text}true`) ? `${text}true` : undefined);
    compared++;
  });
  fc.assert(property, { seed: 4, numRuns: 600 });
  expect(compared).toBeGreaterThan(40);
});

describe("against brute force", () => {
  const alphabet = [..."a1:-."];
  const keys = [""];
  for (const key of keys) if (key.length < 5) keys.push(...alphabet.map((character) => key + character));

  const piece = fc.constantFrom(
    ...alphabet,
    ":",
    ":",
    ...["", "", ":int", ":number", ":a|1", ":pad(1)", ":raw", ":lower"].map((kind) => `<${kind}>`),
  );
  const candidates = fc.sample(fc.tuple(fc.array(piece, { minLength: 1, maxLength: 4 }), fc.nat(4)), {
    seed: 7,
    numRuns: 130,
  });
  const schemas = candidates.flatMap(([pieces, escape]) => {
    try {
      return [
        dynamicSchema(pieces.map((text, index) => text.replace("<", `<p${index}`)).join(""), {
          escape: escape > 0,
        }),
      ];
    } catch {
      return [];
    }
  });
  const matching = new Map<KeySchema, string[]>(
    schemas.map((schema) => [schema, keys.filter(schema.matches)]),
  );
  const pairs = schemas.flatMap((a, index) => schemas.slice(index).map((b) => [a, b] as const));

  test("findOverlap misses no shared key, and both schemas match its example", () => {
    let overlaps = 0;
    for (const [a, b] of pairs) {
      const example = findOverlap(a, b);
      const about = `${a.template} and ${b.template}`;
      if (example === undefined) expect(matching.get(a)!.find(b.matches), about).toBeUndefined();
      else expect(a.matches(example) && b.matches(example), `${about}: ${example}`).toBe(true);
      overlaps += +(example !== undefined);
    }
    expect(overlaps).toBeGreaterThan(200);
    expect(pairs.length - overlaps).toBeGreaterThan(200);
  });

  test("keyspace refuses just the pairs that overlap", () => {
    for (const [a, b] of pairs) {
      const declare = () => keyspace({ a, b });
      if (findOverlap(a, b) === undefined) declare();
      else expect(declare, `${a.template} and ${b.template}`).toThrow("can both build");
    }
  });

  test("identify finds a matching schema whenever there is one", () => {
    for (let start = 0; start < schemas.length; start += 4) {
      const group = Object.freeze({ ...schemas.slice(start, start + 4) }) as any;
      for (const key of keys) {
        const found = identify(group, key);
        const isRight = found
          ? group[found.name].matches(key)
          : !Object.values<any>(group).some((one) => one.matches(key));
        if (!isRight) expect.fail(`${key} in group ${start}`);
      }
    }
  });
});
