import fc from "fast-check";
import { expect, test } from "vitest";
import { fromObjectName, toObjectName } from "../../../src/clients/aws/s3-names.js";

const text = fc.string({ unit: fc.constantFrom(..."./\\%2EF a<&\0\r\u0085\uffff😀"), maxLength: 6 });

test("a name gives its key back, and keeps just its key's prefixes", () => {
  const property = fc.property(text, text, text, (start, rest, other) => {
    const key = start + rest;
    const name = toObjectName(key);
    expect(fromObjectName(name)).toBe(key);
    for (const prefix of [start, other])
      expect(name.startsWith(toObjectName(prefix))).toBe(key.startsWith(prefix));
  });
  fc.assert(property, { numRuns: 2000 });
});

test("a name survives as a URL path and as XML text", () => {
  const property = fc.property(text, (key) => {
    const name = toObjectName(key);
    const path = `/bucket/${name.split("/").map(encodeURIComponent).join("/")}`;
    expect(new URL(path, "http://127.0.0.1").pathname).toBe(path);
    expect(path).not.toContain("//");
    expect(name).not.toMatch(/[<&\s\p{Cc}\uffff]/u);
  });
  fc.assert(property, { numRuns: 2000 });
});

test.each(["100%", "%41", "%2e", "a b", "/a", "%FF"])("no key has the name %s", (name) => {
  expect(fromObjectName(name)).toBeUndefined();
});
