import { runInNewContext } from "node:vm";
import { describe, expect, test } from "vitest";
import { MOMENT, refusal, schema, UUID } from "../helpers.js";

const MAX = Number.MAX_SAFE_INTEGER;
const FIRST = new Date("0000-01-01T00:00:00.000Z");
const LAST = new Date("9999-12-31T23:59:59.999Z");
const BAD_DATES = [new Date(NaN), new Date(+FIRST - 1), new Date(+LAST + 1)];
const NEVER_VALUES = [
  NaN,
  Infinity,
  -Infinity,
  {},
  [1],
  () => 1,
  Symbol("s"),
  Object("s"),
  "\ud800",
  ...BAD_DATES,
];

interface Row {
  /** The value, its text and, where it differs from the value, what `parse` gives. */
  writes: [unknown, string, unknown?][];
  refuses?: unknown[];
  neverWrites?: string[];
}

const KINDS: Record<string, Row> = {
  "": {
    writes: [
      ["", ""],
      [-0, "0", "0"],
      [1e21, "1e+21", "1e+21"],
      [5n, "5", "5"],
      [true, "true", "true"],
      ["e\u0301", "e\u0301"],
      ["\u0080\u00a0", "\u0080\u00a0"],
      [MOMENT, "2026-03-09T07%3A05%3A01.002Z", MOMENT.toISOString()],
    ],
    refuses: ["a\udc00", "\udc00\ud800", "x".repeat(99) + "\ud800"],
    neverWrites: [
      "a:b",
      "%3a",
      "%41",
      "%",
      "%2",
      "%C3%A9",
      ".",
      "..",
      "%2E.",
      "a%2E",
      "%2E%2E%2E",
      " ",
      "\ud800",
    ],
  },
  ":int": {
    writes: [
      [MAX, "9007199254740991"],
      [-MAX, "-9007199254740991"],
      [-0, "0", 0],
    ],
    refuses: ["1", 1n, 0.5, MAX + 1],
    neverWrites: ["", "01", "-0", "+1", "1.0", "1e3", "0x1", "9007199254740992"],
  },
  ":number": {
    writes: [
      [-1.5, "-1.5"],
      [1e21, "1e+21"],
      [5e-324, "5e-324"],
    ],
    refuses: ["1", 1n],
    neverWrites: ["", "1.50", ".5", "1e21", "NaN", "Infinity"],
  },
  ":bigint": {
    writes: [
      [0n, "0"],
      [-(10n ** 30n), "-1" + "0".repeat(30)],
    ],
    refuses: [1, "1"],
    neverWrites: ["", "-", "-0", "01", "1n", "false"],
  },
  ":bool": {
    writes: [
      [true, "true"],
      [false, "false"],
    ],
    refuses: [0, "true"],
    neverWrites: ["", "TRUE", "1"],
  },
  ":lower": {
    writes: [
      ["ÄB:", "äb%3A", "äb:"],
      ["", ""],
    ],
    refuses: [1],
    neverWrites: ["A", "%3a"],
  },
  ":int|uuid|1": {
    writes: [
      ["int", "int"],
      ["1", "1"],
    ],
    refuses: [1, UUID, "INT", "int|uuid"],
    neverWrites: ["", "2", "in"],
  },
  ":raw": {
    writes: [
      ["a/b: %41", "a/b: %41"],
      ["..", ".."],
      [1, "1", "1"],
    ],
    neverWrites: ["\udc00"],
  },
  ":uuid": {
    writes: [[UUID.toUpperCase(), UUID, UUID]],
    refuses: [UUID + "\n", UUID.replaceAll("-", ""), UUID.replace("e", "g")],
    neverWrites: [UUID.toUpperCase(), UUID.slice(1)],
  },
  ":date": {
    writes: [
      [FIRST, "0000-01-01"],
      [LAST, "9999-12-31", new Date("9999-12-31")],
      [new Date("0099-02-28"), "0099-02-28"],
    ],
    refuses: ["2026-03-09", 0],
    neverWrites: ["2026-02-29", "2026-13-01", "2026-3-9", "03-09-2026"],
  },
  ":datetime": {
    writes: [
      [FIRST, "00000101T000000.000Z"],
      [LAST, "99991231T235959.999Z"],
    ],
    refuses: [MOMENT.toISOString(), 0],
    neverWrites: ["20260309T240000.000Z", "20260230T000000.000Z", "20260309t070501.002z"],
  },
  ":pad(1)": {
    writes: [
      [0, "0"],
      [9, "9"],
    ],
    refuses: [10, -1, 0.5, "1", 1n],
    neverWrites: ["", "00", " "],
  },
  ":pad(99)": { writes: [[MAX, "0".repeat(83) + MAX]], refuses: [MAX + 1], neverWrites: ["9".repeat(99)] },
  ":sortable": {
    writes: [
      [-MAX, "-0992800745259009"],
      [-1, "-9999999999999999"],
      [-0, "00000000000000000", 0],
      [MAX, "09007199254740991"],
    ],
    refuses: [0.5, MAX + 1, 1n, "1"],
    neverWrites: ["-0000000000000000", "-0992800745259008", "09007199254740992", "1"],
  },
};

describe.each(Object.entries(KINDS))("<v%s>", (kind, { writes, refuses = [], neverWrites = [] }) => {
  const { build, parse } = schema(`k:<v${kind}>`);

  test("writes and reads its values", () => {
    for (const [v, text, parsed = v] of writes) {
      expect(build({ v })).toBe(`k:${text}`);
      expect(parse(`k:${text}`)).toEqual({ v: parsed });
    }
  });

  test("refuses other values", () => {
    for (const v of [...refuses, ...NEVER_VALUES]) refusal(() => build({ v }), "invalid_value", `<v${kind}>`);
  });

  test("reads no other text", () => {
    expect(neverWrites.filter((text) => parse(`k:${text}`))).toEqual([]);
  });
});

// Date libraries have subclasses like this one, and some programs patch toJSON.
class ZonedDate extends Date {
  override toISOString() {
    return "2026-03-10T00:05:01.002+17:00";
  }
}

test.each([
  ["a subclass that prints its zone", new ZonedDate(MOMENT)],
  [
    "a Date with its own toJSON",
    Object.assign(new Date(MOMENT), { toJSON: () => "2026-03-10T00:05:01.002Z" }),
  ],
  ["a Date of another realm", runInNewContext(`new Date(${+MOMENT})`)],
])("%s is written by its instant", (_, v) => {
  expect(schema("<a:date>/<b:datetime>/<c:raw>").build({ a: v, b: v, c: v })).toBe(
    "2026-03-09/20260309T070501.002Z/2026-03-09T07:05:01.002Z",
  );
});

describe("escaping", () => {
  test.each([1, 100])("changes exactly the reserved ASCII characters, after %i others", (length) => {
    const { build } = schema("<v>");
    const padding = "x".repeat(length);
    for (let code = 0; code < 256; code++) {
      const character = String.fromCharCode(code);
      const isReserved = code <= 32 || code === 127 || "%:/\\#|{}".includes(character);
      const text = isReserved ? "%" + Buffer.from([code]).toString("hex").toUpperCase() : character;
      expect(build({ v: padding + character })).toBe(padding + text);
    }
  });

  test.each([
    ["<a>_<b>", "_-", "%5F-__-"],
    ["<a>x-_<b>", "_-", "_%2Dx-__-"],
    ["<a>%-<b>", "-", "%2D%--"],
    ["<a>_:<b>", "_", "__:_"],
    ["<a>.<b>", "1.2", "1%2E2.1.2"],
    ["<a>_<b>", "x".repeat(50) + "_", `${"x".repeat(50)}%5F_${"x".repeat(50)}_`],
    ["<a>_<b>-<a>", "_-", "%5F-__%2D-_-"],
    ["<a:x-y|z>-<b>", "x-y", "x%2Dy-x-y"],
    ["<a:uuid>-<b>", UUID, `${UUID}-${UUID}`],
  ])("%s with %s", (template, value, key) => {
    expect(schema(template).build({ a: value, b: value })).toBe(key);
    expect(schema(template).parse(key)).toEqual({ a: value, b: value });
  });
});

describe("custom kinds", () => {
  const write = ({ unit, cents }: any) => `${unit}:${cents}`;
  const read = (text: string) => ({ unit: text.split(":")[0], cents: Number(text.split(":")[1]) });
  const price = { unit: "EUR", cents: 5 };
  const declare = (kind: object, template = "k:<v:own>") => schema(template, { kinds: { own: kind } });

  test("what they write is escaped, and read back", () => {
    expect(declare({ write }).build({ v: price })).toBe("k:EUR%3A5");
    expect(declare({ write }).parse("k:EUR%3A5")).toEqual({ v: "EUR:5" });
    expect(declare({ write, read }).parse("k:EUR%3A5")).toEqual({ v: price });
  });

  test("text does not match if it would be written otherwise, or if read throws", () => {
    expect(declare({ write, read }).matches("k:EUR%3A05")).toBe(false);
    expect(declare({ write: JSON.stringify, read: JSON.parse }).matches("k:[")).toBe(false);
  });

  test("write never sees a missing value, and must give well-formed text", () => {
    refusal(() => declare({ write: String }).build({ v: null }), "missing_field");
    refusal(() => declare({ write: String }).build(), "missing_field");
    for (const text of [1, undefined, "\ud800"]) {
      refusal(() => declare({ write: () => text }).build({ v: 1 }), "invalid_value", "<v:own>");
    }
  });

  test("a width needs no separator, and holds the text to it", () => {
    const { build, parse, glob } = declare({ write: String, width: 2 }, "<v:own><n>");
    expect([build({ v: "a-", n: 1 }), parse("a-1"), glob()]).toEqual(["a-1", { v: "a-", n: "1" }, "??*"]);
    for (const v of ["a", "abc", "aé", "a:", "a ", "a%", "..", "🙂"]) {
      refusal(() => build({ v, n: 1 }), "invalid_value", "2 ASCII");
    }
    expect(parse("aé1")).toBeUndefined();
  });

  test.each(["int", "raw", "uuid"])("one may shadow %s", (name) => {
    const kinds = { [name]: { write: (value: string) => `/${value}` } };
    expect(schema(`<a:${name}>:<b>`, { kinds }).build({ a: "x", b: 1 })).toBe("%2Fx:1");
  });
});
