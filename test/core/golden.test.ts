import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import * as kinds from "../../src/kinds/index.js";
import { dynamicSchema, refusal, schema } from "./helpers.js";

function load(name: string): any[] {
  const text = readFileSync(new URL(`../golden/${name}.json`, import.meta.url), "utf8");
  return JSON.parse(text, (_, value) =>
    value?.$date ? new Date(value.$date) : value?.$bigint ? BigInt(value.$bigint) : value,
  );
}

describe.each([
  ["schema", schema],
  ["dynamicSchema", dynamicSchema],
])("key vectors through %s", (_, declare) => {
  test.each(load("keys"))("$about", ({ template, values, key, error }) => {
    if (error) {
      expect(refusal(() => declare(template).build(values), error).template).toBe(template);
      return;
    }
    const { build, parse } = declare(template);
    expect(build(values)).toBe(key);
    expect(build(parse(key))).toBe(key);
  });
});

test.each(load("kinds"))("$kind writes $text", ({ kind, value, text }) => {
  const { build, parse } = schema(`k:<value:${kind}>`, { kinds: { ...kinds } });
  expect(build({ value })).toBe(`k:${text}`);
  expect(build(parse(`k:${text}`))).toBe(`k:${text}`);
});

/** FNV-1a 64 in 32-bit halves, so that it shares no arithmetic with the library. The prime is 2^40 + 435. */
function fnv1a(text: string): string {
  let [high, low] = [0xcbf29ce4, 0x84222325];
  for (const byte of Buffer.from(text)) {
    low = (low ^ byte) >>> 0;
    high = (high * 435 + low * 256 + Math.floor((low * 435) / 2 ** 32)) >>> 0;
    low = (low * 435) >>> 0;
  }
  return [high, low].map((half) => half.toString(16).padStart(8, "0")).join("");
}

test.each(load("fingerprints"))("fingerprint of $template, escape $escape", (row) => {
  const { template, escape, fingerprint } = row;
  expect(fnv1a(escape ? template : template + "\0")).toBe(fingerprint);
  expect(schema(template, { escape }).fingerprint).toBe(fingerprint);
});
