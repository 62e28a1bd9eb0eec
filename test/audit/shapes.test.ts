import { createHash } from "node:crypto";
import fc from "fast-check";
import { expect, test } from "vitest";
import { MAX_SHAPES, ShapeCounter } from "../../src/audit/shapes.js";

function shapesOf(...families: string[][]) {
  const counter = new ShapeCounter();
  for (const key of families.flat()) counter.add(key);
  return Object.fromEntries(counter.finish().map(({ shape, count }) => [shape, count]));
}

const times = (length: number, key: (index: number) => string) => Array.from({ length }, (_, n) => key(n));
const hash = (index: number) => createHash("sha1").update(String(index)).digest();
const word = (index: number) =>
  String.fromCharCode(
    ...hash(index)
      .subarray(0, 9)
      .map((byte) => 97 + (byte % 26)),
  );
const uuid = (index: number) =>
  hash(index)
    .toString("hex")
    .replace(/(.{8})(.{4})(.{4})(.{4})(.{12}).*/, "$1-$2-$3-$4-$5");
const sum = (counts: number[]) => counts.reduce((a, b) => a + b, 0);

const ids = {
  numbers: String,
  UUIDs: uuid,
  words: word,
  "e-mail addresses": (index: number) => `${word(index)}@example.com`,
  "IP addresses": (index: number) => `10.0.${index >> 8}.${index & 255}`,
  "random tokens": (index: number) => hash(index).toString("base64url").slice(0, 8),
};

test.each(Object.entries(ids))("groups %s, few or many", (_, id) => {
  for (const count of [3, 1204, 10_005]) {
    expect(shapesOf(times(count, (n) => `legacy:${id(n)}:cart`))).toEqual({ "legacy:*:cart": count });
  }
});

test.each([
  ["cache:v2:user:17", "cache:v2:user:*"],
  ["s3:upload:17", "s3:upload:*"],
  ["u17:cart", "*:cart"],
  ["{user:17}/posts#3", "{user:*}/posts#*"],
  [`sess_${uuid(1)}`, "sess_*"],
  ["rate-limit.17", "rate-limit.*"],
  ["config:theme", "config:theme"],
  [`page:${"x".repeat(100_000)}:end`, "page:*"],
  ["a:".repeat(50), `${"a:".repeat(15)}*`],
])("shape %#: the shape of one key", (key, shape) => {
  expect(shapesOf([key])).toEqual({ [shape]: 1 });
});

test("keeps names apart while it masks the words between them", () => {
  expect(
    shapesOf(
      times(6000, (n) => `legacy:${word(n >> 1)}:${n % 2 ? "cart" : "profile"}`),
      times(6000, (n) => `follow:${word(n)}:${word(-n)}`),
      ["cache:user:1", "cache:post:1", "users:count", "posts:count"],
    ),
  ).toEqual({
    "legacy:*:cart": 3000,
    "legacy:*:profile": 3000,
    "follow:*:*": 6000,
    "cache:user:*": 1,
    "cache:post:*": 1,
    "users:count": 1,
    "posts:count": 1,
  });
});

test("keys that start with an id do not swallow a family that comes after them", () => {
  expect(
    shapesOf(
      times(12_000, (n) => `${word(n)}:cart`),
      times(50, (n) => `zone:${n}`),
    ),
  ).toEqual({ "*:cart": 12_000, "zone:*": 50 });
});

test("keeps a bounded number of shapes, the frequent among them, and loses no key", () => {
  const noise = times(20_000, (n) => n.toString(4).replace(/\d/g, (digit) => `a${":/|#"[+digit]}`));
  const shapes = shapesOf(
    noise,
    times(9, (n) => `late:${n}`),
  );
  expect(Object.keys(shapes).length).toBe(MAX_SHAPES);
  expect(shapes["late:*"]).toBe(9);
  expect(sum(Object.values(shapes))).toBe(20_009);
});

test("the counts add up, and no shape claims more keys than fit it", () => {
  const key = fc.string({ unit: fc.constantFrom(..."abc1:/_"), maxLength: 7 });
  fc.assert(
    fc.property(fc.array(key, { maxLength: 150, size: "max" }), (keys) => {
      const shapes = Object.entries(shapesOf(keys));
      expect(sum(shapes.map(([, count]) => count))).toBe(keys.length);
      for (const [shape, count] of shapes) {
        const pattern = new RegExp(`^${shape.replaceAll("*", ".*")}$`);
        expect(keys.filter((key) => pattern.test(key)).length).toBeGreaterThanOrEqual(count);
      }
    }),
    { seed: 1 },
  );
});

test("hiding keys also masks a token of letters, wherever it stands", () => {
  const counter = new ShapeCounter(true);
  for (const key of ["magic:QwErTyUiOpAsDfGh:7", "AbCdEfGh3jKlMnOp/lock", "userProfileCache#7"])
    counter.add(key);
  expect(counter.finish().map(({ shape }) => shape)).toEqual(["*/*", "magic:*:*", "userProfileCache#*"]);
});
