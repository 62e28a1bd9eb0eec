import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { json } from "../../../src/store/encoders/json/index.js";
import { msgpack } from "../../../src/store/encoders/msgpack.js";
import { yaml } from "../../../src/store/encoders/yaml.js";
import { awkward, decode, encode, roundTrip, SEEDED, text, utf8, values } from "./support.js";

class Decimal {
  #digits: string;
  constructor(digits: string) {
    this.#digits = digits;
  }
  get digits() {
    return this.#digits;
  }
}

const decimal = {
  is: (value) => value instanceof Decimal,
  write: (value) => value.digits,
  read: (digits) => new Decimal(digits),
};
const encoder = json({ classes: { Decimal: decimal } });
const withDecimal = (changes: object) => json({ classes: { Decimal: { ...decimal, ...changes } } });
const failure = (code: string, message: RegExp) => ({ code, message: expect.stringMatching(message) });
const stored = Uint8Array.of(0xff, 1, ...utf8('{"$class":["Decimal","1.10"]}'));

describe.each([
  ["json", json()],
  ["json with other classes", withDecimal({ is: () => false })],
  ["yaml", yaml()],
  ["msgpack", msgpack()],
])("%s", (_, plain) => {
  it.each([
    ["private fields", new Decimal("1")],
    ["inherited getters", new (class extends Decimal {})("1")],
    ["a hidden getter of its own", Object.defineProperty({}, "a", { get: () => 1 })],
    ["such a value from toJSON", { toJSON: () => new Decimal("1") }],
  ])("refuses a value with %s, which would come back empty", async (_, value) => {
    await expect(encode(plain, value)).rejects.toMatchObject(
      failure("invalid_value", /getters.*come back as \{\}/),
    );
  });

  it.each([
    [{}, {}],
    [new (class {})(), {}],
    [Object.defineProperty({}, "a", { get: () => undefined, enumerable: true }), {}],
    [Object.assign(new Decimal("1"), { a: 1 }), { a: 1 }],
    [Object.assign(new Decimal("1"), { toJSON: () => ({}) }), {}],
    [{ inner: new Decimal("1") }, { inner: {} }],
  ])("stores %o as JSON would", async (value, expected) => {
    expect(await roundTrip(plain, value)).toStrictEqual(expected);
  });
});

it("stores an instance under $class with its name", async () => {
  expect(new Uint8Array(await encode(encoder, new Decimal("1.10")))).toEqual(stored);
  const read = await decode(encoder, stored);
  expect(read).toBeInstanceOf(Decimal);
  expect(read.digits).toBe("1.10");
});

it("brings instances back from anywhere in a value", async () => {
  const one = new Decimal("1");
  const read = await roundTrip(encoder, {
    a: [one],
    b: new Map([[one, new Set([one])]]),
    c: { toJSON: () => one },
  });
  const [[key, [member]]] = read.b;
  expect([read.a[0], key, member, read.c].map((each) => each.digits)).toEqual(["1", "1", "1", "1"]);
});

it("puts a class before toJSON and before the built-in rules, and lets classes nest", async () => {
  const nested = json({
    classes: {
      Decimal: decimal,
      URL: { is: (v) => v instanceof URL, write: (url) => url.href, read: (href) => new URL(href) },
      RegExp: {
        is: (v) => v instanceof RegExp,
        write: (re) => re.source,
        read: (source) => new RegExp(source),
      },
      // What it writes would pass its own test.
      Price: {
        is: (v) => "amount" in v,
        write: (price) => ({ ...price }),
        read: (price) => Object.freeze(price),
      },
    },
  });
  const read = await roundTrip(nested, [
    new URL("https://a.example/"),
    /a+/,
    { amount: new Decimal("2"), at: new Date(0) },
  ]);
  expect([read[0].host, read[1], read[2].amount.digits, read[2].at]).toEqual([
    "a.example",
    /a+/,
    "2",
    new Date(0),
  ]);
  expect(Object.isFrozen(read[2])).toBe(true);
});

it("writes the same bytes as json() for any value without an instance, a look-alike included", async () => {
  const lookAlike = fc.constant({ $class: ["Decimal", "1"] });
  await fc.assert(
    fc.asyncProperty(values(awkward, fc.date(), lookAlike), async (value) => {
      const bytes = await encode(encoder, value);
      expect(text(bytes)).toBe(text(await encode(json(), value)));
      expect(await decode(encoder, bytes)).toEqual(value);
    }),
    SEEDED,
  );
});

it.each(["Decimal", "constructor", "__proto__"])("names the stored class %s if it lacks it", async (name) => {
  const bytes = await encode(json({ classes: { [name]: decimal } }), new Decimal("1"));
  await expect(decode(json(), bytes)).rejects.toMatchObject(
    failure("decode_failed", new RegExp(`class "${name}"`)),
  );
});

const fail = () => {
  throw new Error("secret");
};

it.each([
  [{ is: fail }, /^classes.Decimal.is threw.$/],
  [{ is: async () => false }, /is must not return a promise/],
  [{ write: fail }, /^classes.Decimal.write threw.$/],
  [{ write: () => undefined }, /write returned undefined/],
  [{ write: async () => fail() }, /write must not return a promise/],
  [{ write: (value) => [value] }, /contains itself/],
  [{ write: (value) => new Decimal(value.digits) }, /getters/],
])("refuses a write through %o", async (changes, message) => {
  const writing = encode(withDecimal(changes), new Decimal("1"));
  await expect(writing).rejects.toMatchObject(failure("invalid_value", message));
});

it.each([
  [fail, /^classes.Decimal.read threw.$/],
  [() => undefined, /read returned undefined/],
  [async () => 1, /read must not return a promise/],
])("fails a read through %o", async (read, message) => {
  await expect(decode(withDecimal({ read }), stored)).rejects.toMatchObject(
    failure("decode_failed", message),
  );
});

it.each([[[decimal]], [null], [{ Decimal }], [{ Decimal: { ...decimal, read: undefined } }]])(
  "refuses the classes %o",
  (classes) => expect(() => json({ classes })).toThrow(/^classes(.Decimal)? must be an object/),
);
