import { expect, test } from "vitest";
import { s3Table } from "../../../src/table/s3/index.js";
import { ObjectLayout } from "../../../src/table/s3/layout.js";
import { isSortName, justBefore, toSortName } from "../../../src/table/s3/sort-names.js";

const characters = [
  ...Array.from({ length: 130 }, (_, code) => String.fromCharCode(code)),
  ..."é\u2028\uffff😀",
];
const keys = characters
  .flatMap((first) => ["", ...characters].map((second) => Buffer.from(first + second)))
  .sort(Buffer.compare)
  .map(String);

test("sort names are distinct, safe and in their keys' UTF-8 order", () => {
  const names = keys.map(toSortName);
  expect(names.filter((name) => !isSortName(name) || /[^!-~]|["%&'/<>\\]/.test(name))).toEqual([]);
  const misplaced = names.filter(
    (name, index) => !((names[index - 1] ?? "") < justBefore(name) && justBefore(name) < name),
  );
  expect(misplaced).toEqual([]);
});

test.each(["", "notes.txt", "a b", "!41", "~C3", "~c3a9", "$2E"])("no sort key is named %j", (name) => {
  expect(isSortName(name)).toBe(false);
});

test("keys that spell a folder or an escape keep names of their own", () => {
  const layout = new ObjectLayout({ a: "p/", b: "p/q/" });
  const parts = [
    "p",
    "q",
    "p/q",
    "p%2Fq",
    "p.2Fq",
    "a:",
    "a:q",
    "a:q/q",
    "b:q",
    "q/q",
    "/",
    "..",
    "constructor:q",
  ];
  const names = parts.flatMap((pk) => parts.map((sk) => layout.name({ pk, sk })));
  expect(new Set(names).size).toBe(parts.length ** 2);
  expect(names.filter((name) => /(^|\/)\.{0,2}(\/|$)/.test(name))).toEqual([]);
});

test.each([{ a: "people" }, { a: "/people/" }, { a: "a/../" }, { "a:": "people/" }, { a: "p/", b: "p/" }])(
  "the prefixes %j are refused",
  (prefixes) => {
    expect(() => s3Table({ send: async () => {} }, { bucket: "bucket", prefixes })).toThrow(/prefix/);
  },
);
