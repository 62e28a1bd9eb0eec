import fc from "fast-check";
import { expect, test } from "vitest";
import { compareBytes, dynamicSchema, inRange } from "./helpers.js";

const RUNS = { seed: 1, numRuns: 400 };
const DAY = 86_400_000;

// Few characters, all of them awkward, so that near collisions are common.
const unit = fc.constantFrom(..."a1:%_-./\\ *?[é\uffff🙂", "%3A", "2E");
const text = fc.string({ unit, maxLength: 3 });
const integer = fc.oneof(fc.integer({ min: -11, max: 11 }), fc.maxSafeInteger());
const instant = fc.date({ min: new Date("0000-01-01"), max: new Date("9999-12-31"), noInvalidDate: true });

// Each gives values as `parse` does, so that none merge on purpose.
const FIXED: Record<string, fc.Arbitrary<any>> = {
  ":uuid": fc.uuid(),
  ":date": instant.map((date) => new Date(Math.floor(+date / DAY) * DAY)),
  ":datetime": instant,
  ":pad(2)": fc.nat(99),
  ":sortable": integer,
};
const KINDS: Record<string, fc.Arbitrary<any>> = {
  "": text,
  ":lower": text.map((value) => value.toLowerCase()),
  ":int": integer,
  ":number": fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0),
  ":bigint": fc.bigInt(),
  ":bool": fc.boolean(),
  ":a|a-1|a_|.": fc.constantFrom("a", "a-1", "a_", "."),
  ...FIXED,
};

const kind = fc.oneof(fc.constant(""), fc.constantFrom(...Object.keys(KINDS)));
const separator = fc.constantFrom(":", "/", "_", "-", ".", "a_", "%-", "1:a", "__", "-:", "*", "\\", "é.🙂");
const part = fc.record({ kind, after: separator, isTight: fc.boolean() });

/** A random schema, two rows of values that often share some, and a count of leading fields. */
const cases = fc
  .tuple(fc.array(part, { minLength: 1, maxLength: 4 }), fc.constantFrom("", ":raw", "repeat"))
  .chain(([parts, ending]) => {
    const slots = parts.map((part, index) => ({ ...part, name: `p${index}` }));
    if (ending === "repeat") slots.push(slots[0]!);
    if (ending === ":raw") slots.push({ ...slots[0]!, kind: ending, name: "tail" });
    const pieces = slots.map(({ name, kind, after, isTight }, index) => {
      const needsNone = kind in FIXED || index === slots.length - 1;
      return `<${name}${kind}>${isTight && needsNone ? "" : after}`;
    });
    const row = fc.record(Object.fromEntries(slots.map(({ name, kind }) => [name, KINDS[kind] ?? text])));
    const order = slots.map(({ name }) => name);
    const names = [...new Set(order)];
    return fc.tuple(row, row, fc.subarray(names), fc.nat(names.length - 1)).map(([a, b, some, count]) => ({
      template: "k" + pieces.join(""),
      order,
      some,
      leading: names.slice(0, count),
      a: { ...a },
      b: { ...b, ...pick(a, some) },
    }));
  });

function pick(row: Record<string, unknown>, names: string[]): Record<string, unknown> {
  return Object.fromEntries(names.map((name) => [name, row[name]]));
}

function agree(a: any, b: any, names: string[]): boolean {
  return names.every((name) => a[name].valueOf() === b[name].valueOf());
}

/** Selecting by nothing is spelled with no argument. */
function selection(row: Record<string, unknown>, names: string[]): unknown[] {
  return names.length ? [pick(row, names)] : [];
}

test("different values give different keys", () => {
  fc.assert(
    fc.property(cases, ({ template, order, a, b }) => {
      const { build } = dynamicSchema(template);
      expect(build(a) === build(b)).toBe(agree(a, b, order));
    }),
    RUNS,
  );
});

test("no pair of short values collides across a separator", () => {
  const characters = ["", ..."a:_%.", "%5F", "%3A"];
  const values = [...new Set(characters.flatMap((first) => characters.map((second) => first + second)))];
  for (const literal of [":", "_", "a_", "_a", "%_", ".", "_:", "__"]) {
    const { build } = dynamicSchema(`<a>${literal}<b>`);
    expect(new Set(values.flatMap((a) => values.map((b) => build({ a, b })))).size).toBe(values.length ** 2);
  }
});

test("parse undoes build", () => {
  fc.assert(
    fc.property(cases, ({ template, a }) => {
      const { build, parse } = dynamicSchema(template);
      expect(parse(build(a))).toEqual(a);
    }),
    RUNS,
  );
});

test("parse accepts a mutated key only if build gives it", () => {
  const outcomes = new Set();
  const edit = fc.tuple(fc.nat(), fc.nat(2), fc.oneof(text, fc.constantFrom(..."0A+e\ud800", "%41", "%3a")));
  fc.assert(
    fc.property(cases, fc.array(edit, { minLength: 10 }), ({ template, a }, edits) => {
      const { build, parse, matches } = dynamicSchema(template);
      const key = build(a);
      for (const [place, removed, inserted] of edits) {
        const at = place % (key.length + 1);
        const mutated = key.slice(0, at) + inserted + key.slice(at + removed);
        const values = parse(mutated);
        if (values) expect(build(values)).toBe(mutated);
        expect(matches(mutated)).toBe(!!values);
        if (mutated !== key) outcomes.add(!!values);
      }
    }),
    RUNS,
  );
  expect(outcomes.size).toBe(2);
});

test("build, partial, make and its partial give one key", () => {
  fc.assert(
    fc.property(cases, fc.boolean(), ({ template, order, some, leading, a }, escape) => {
      const { build, partial, toFormat } = dynamicSchema(template, { escape });
      const args = order.map((name) => a[name]);
      const others = order.filter((name) => !some.includes(name));
      const keys = [
        partial(pick(a, some))(pick(a, others)),
        partial(pick(a, some))(a),
        toFormat().make(...args),
        toFormat().partial(...args.slice(0, leading.length))(...args.slice(leading.length)),
      ];
      expect(keys).toEqual(Array(4).fill(build(a)));
    }),
    RUNS,
  );
});

test("prefix and range select the keys with those leading values, and no neighbour", () => {
  fc.assert(
    fc.property(cases, ({ template, order, leading, a, b }) => {
      const { build, prefix, range } = dynamicSchema(template);
      const args = selection(a, leading);
      for (const row of [a, b]) {
        expect(build(row).startsWith(prefix(...args))).toBe(agree(a, row, leading));
        expect(inRange(build(row), range(...args))).toBe(agree(a, row, leading));
        expect(inRange(build(row), range(a))).toBe(agree(a, row, order));
      }
    }),
    RUNS,
  );
});

/** Redis matches bytes. An unescaped `[` would open a class, so here it matches nothing. */
function globMatches(glob: string, key: string): boolean {
  const bytes = (text: string) => Buffer.from(text).toString("latin1");
  const special: Record<string, string> = { "*": ".*", "?": ".", "[": "[]" };
  const source = bytes(glob).replace(
    /\\?(.)/gs,
    (token, byte) => special[token] ?? "\\x" + Buffer.from(byte, "latin1").toString("hex"),
  );
  return new RegExp(`^${source}$`, "s").test(bytes(key));
}

test("glob misses no key with those values, and with every value is exact", () => {
  fc.assert(
    fc.property(cases, ({ template, order, some, a, b }) => {
      const { build, glob } = dynamicSchema(template);
      expect(globMatches(glob(...selection(a, some)), build(b))).toBe(true);
      expect(globMatches(glob(a), build(b))).toBe(agree(a, b, order));
    }),
    RUNS,
  );
});

test.each(Object.entries(FIXED))("<v%s> sorts and is bounded as its values are", (kind, value) => {
  const { build, range } = dynamicSchema(`k:<org>:<v${kind}><id>`);
  const bound = fc.constantFrom("gt", "gte", "lt", "lte");
  fc.assert(
    fc.property(value, value, bound, text, (x, y, name, id) => {
      const order = x < y ? -1 : x > y ? 1 : 0;
      expect(compareBytes(build({ org: 1, v: x, id }), build({ org: 1, v: y, id }))).toBe(order);
      const selected = range({ org: 1 }, { [name]: y });
      for (const v of [x, y]) {
        const expected = { gt: v > y, gte: v >= y, lt: v < y, lte: v <= y }[name];
        expect(inRange(build({ org: 1, v, id }), selected)).toBe(expected);
        expect([0, 10, 2].filter((org) => inRange(build({ org, v, id }), selected))).toEqual([]);
      }
    }),
    RUNS,
  );
});
