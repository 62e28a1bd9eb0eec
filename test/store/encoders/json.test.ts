import { deepStrictEqual } from "node:assert";
import { runInNewContext } from "node:vm";
import { buildSync } from "esbuild";
import fc from "fast-check";
import { expect, test } from "vitest";
import { json } from "../../../src/store/encoders/json/index.js";
import { awkward, decode, encode, roundTrip, SEEDED, text, utf8, values, wellFormed } from "./support.js";

const encoder = json();
const rich = (body: string, version = 1) => Uint8Array.of(0xff, version, ...utf8(body));

class Visit {
  constructor(public at: unknown) {}
}

test("stores plain data as JSON.stringify's text", () =>
  fc.assert(
    fc.asyncProperty(fc.jsonValue({ stringUnit: "binary" }), async (value) => {
      expect(text(await encode(encoder, value))).toBe(JSON.stringify(value));
    }),
    SEEDED,
  ));

test("brings back rich values at any depth", () => {
  const strings = fc.oneof(wellFormed, awkward);
  const items = values(strings, fc.bigInt(), fc.date({ noInvalidDate: true }));
  const maps = fc.array(fc.tuple(items, items), { maxLength: 3 }).map((entries) => new Map(entries));
  const sets = fc.array(items, { maxLength: 3 }).map((members) => new Set(members));
  return fc.assert(
    fc.asyncProperty(values(strings, items, maps, sets), async (value) => {
      deepStrictEqual(await roundTrip(encoder, value), value);
    }),
    SEEDED,
  );
});

test.each<[string, unknown]>([
  ["-0", [-0]],
  ["omitted properties", { a: undefined, b() {}, c: Symbol(), d: 1 }],
  ["a class instance", new Visit(1)],
  ["toJSON, with its argument", { a: { toJSON: (name: string) => name }, b: new URL("a:b") }],
  ["boxed primitives", [Object(1), Object("a"), Object(true)]],
  ["what looks like a tag", { $date: null }],
  ["a lone surrogate", "\ud800"],
  ["deep nesting", JSON.parse(`${"[".repeat(200)}${"]".repeat(200)}`)],
  ["one object twice", Array(2).fill(new Visit(1))],
])("follows JSON on %s", async (_, value) => {
  expect(text(await encode(encoder, value))).toBe(JSON.stringify(value));
});

test.each<[string, unknown, unknown]>([
  ["a Date in a class instance", new Visit(new Date(1)), { at: new Date(1) }],
  ["a Date from toJSON", { toJSON: () => [new Date(1)] }, [new Date(1)]],
  ["a Buffer", Buffer.from("abc").subarray(1), utf8("bc")],
  ["many bytes", new Uint8Array(20_000).fill(200), new Uint8Array(20_000).fill(200)],
  ["an invalid Date", new Date(NaN), new Date(NaN)],
  ["holes", Array(1), [undefined]],
  ["another realm's values", runInNewContext("new Set([new Date(1)])"), new Set([new Date(1)])],
])("keeps %s", async (_, value, expected) => {
  expect(await roundTrip(encoder, value)).toStrictEqual(expected);
});

const cycle: unknown[] = [];
cycle.push({ cycle }, cycle);

const notData = [undefined, () => {}, Symbol(), [() => {}], { toJSON() {} }, cycle];
const opaque = [/a/, new Error(), Promise.resolve(), { a: new Float32Array(1) }, new ArrayBuffer(1)];

test.each([...notData, ...opaque].map((value) => [value]))("refuses to write bad value %#", async (value) => {
  await expect(encode(encoder, value)).rejects.toMatchObject({ code: "invalid_value" });
});

test.each([
  utf8(""),
  utf8("{"),
  Uint8Array.of(0x22, 0xc3, 0x22),
  Buffer.of(0x22, 0xc3, 0x22),
  rich("1", 2),
  rich('{"$other":1}'),
  rich('{"$undefined":null}'),
  rich('{"$bigint":""}'),
  rich('{"$date":"1"}'),
  rich('{"$map":[[1]]}'),
  rich('{"$set":[],"a":1}'),
])("refuses to read bad bytes %#", async (bytes) => {
  await expect(decode(encoder, bytes)).rejects.toMatchObject({ code: "decode_failed" });
});

test("works, synchronously, with only web globals", () => {
  const { outputFiles } = buildSync({
    entryPoints: ["src/store/encoders/json/index.ts"],
    bundle: true,
    write: false,
    globalName: "lib",
  });
  const script = `${outputFiles[0]!.text}
    const { encode, decode } = lib.json();
    decode(encode(["é", Uint8Array.of(200)])).join()`;
  expect(runInNewContext(script, { TextEncoder, TextDecoder, atob, btoa })).toBe("é,200");
});
