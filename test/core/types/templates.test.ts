// One table drives the run-time parser and its type-level twin, so that they cannot drift apart.
import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { KeySchemaError, schema } from "../../../src/index.js";
import { type Compilation, compile, compilers } from "../../support/compile.js";

const options = {
  plain: {},
  unescaped: { escape: false },
  custom: { kinds: { word: { write: String }, code: { write: String, width: 2 } } },
  shadowing: { kinds: { raw: { write: String }, uuid: { write: String }, int: { write: String, width: 2 } } },
};

/** The placeholders of a valid template, or a piece of the compiler's sentence about an invalid one. */
type Verdict = string[] | string;
type Case = [template: string, verdict: Verdict, options?: keyof typeof options];

const badName = "is not a valid name";
const together = "run together";
const unknownKind = "has an unknown kind";

// prettier-ignore
const table: Case[] = [
  ["jobs", []], [" ", []], ["100%", []], ["ключ:🔑", []], ["", "the template is empty"],

  // Angle brackets
  ["<a>", ["a"]], ["user:<id>", ["id"]], ["<b>:<a>", ["b", "a"]], ["x:<a>:y:<b>:<c>:z", ["a", "b", "c"]],
  ["<a", "<a is never closed"], ["x:<a:int", "<a is never closed"], ["<a:<b>", "<a is never closed"],
  ["<a>:<b", "<b is never closed"], ["<<a>>", "< is never closed"], ["<", "< is never closed"],
  ["<a:x|y<b>", "<a is never closed"], ["a>", "a > has no <"], ["a>:<b>", "a > has no <"],
  ["<a>>", "a > has no <"], ["<a>:>:<b>", "a > has no <"], ["<a>-><b>", "a > has no <"], ["{a}>", "a > has no <"],

  // Names
  ["<user_id>", ["user_id"]], ["<_>:<$>", ["_", "$"]], ["<a1>", ["a1"]], ["<größe>:<名前>", ["größe", "名前"]],
  ["<a.b>:<a.c>", ["a.b", "a.c"]], ["<a.b.c>", ["a.b.c"]], ["<a>:<ab>", ["a", "ab"]], ["<int>", ["int"]],
  ["<constructor>:<toString>", ["constructor", "toString"]], ["<__proto__>", ["__proto__"]],
  ["<>", "<> has no name"], ["<:int>", "<:int> has no name"], ["<1a>", badName], ["<0>", badName],
  ["<a b>", badName], ["< a>", badName], ["<a-b>", badName], ["<a?>", badName], ["<a%>", badName],
  ["<a.>", badName], ["<.a>", badName], ["<a..b>", badName], ["<a.0>", badName], ["<a[0]>", badName],
  ["<a|b>", badName], ["<a\n>", badName], ["<a-b:int>", badName], ["<a}>", badName],

  // Repeats
  ["<a>:<b>:<a>", ["a", "b"]], ["<a:int>:<a:int>", ["a"]], ["<a:int>:<ab>", ["a", "ab"]],
  ["<a>:<a:int>", "<a> comes again as <a:int>"], ["<a:int>:<b>:<a>", "<a:int> comes again as <a>"],
  ["<a:int>:<a:number>", "comes again"], ["<a:x|y>:<a:y|x>", "comes again"], ["<a>:<a:raw>", "comes again"],
  ["<a>:<a.b>", "both as a value and as an object"], ["<a.b.c>:<a.b>", "both as a value and as an object"],

  // Kinds
  ["<a:int>:<b:number>:<c:bigint>:<d:bool>:<e:lower>", ["a", "b", "c", "d", "e"]],
  ["<a:uuid>:<b:date>:<c:datetime>:<d:sortable>", ["a", "b", "c", "d"]],
  ["<a:pad(1)>:<b:pad(10)>:<c:pad(99)>", ["a", "b", "c"]], ["<a:x|y>", ["a"]], ["<a:int|raw|1|é|a.b>", ["a"]],
  ["<a>:<b:raw>", ["a", "b"]], ["<a:raw>.json", ["a"]],
  ["<a:>", unknownKind], ["<a:Int>", unknownKind], ["<a: int>", unknownKind], ["<a:int:int>", unknownKind],
  ["<a:toString>", unknownKind], ["<a:word>", unknownKind], ["<a:padding>", unknownKind],
  ["<a:pad>", "needs a width"], ["<a:pad()>", "needs a width"], ["<a:pad(0)>", "needs a width"],
  ["<a:pad(01)>", "needs a width"], ["<a:pad(100)>", "needs a width"], ["<a:pad(-1)>", "needs a width"],
  ["<a:x|>", "has a bad word"], ["<a:|x>", "has a bad word"], ["<a:x||y>", "has a bad word"],
  ["<a:|>", "has a bad word"], ["<a:x | y>", "has a bad word"], ["<a:x:y|z>", "has a bad word"],
  ["<a:x%|y>", "has a bad word"], ["<a:x/|y>", "has a bad word"], ["<a:x}|y>", "has a bad word"],
  ["<a:raw>:<b>", "must be the last placeholder"], ["<a:raw>:<a:raw>", "must be the last placeholder"],

  // Separators
  ["<a>_<b>", ["a", "b"]], ["<a>.<b>", ["a", "b"]], ["<a> <b>", ["a", "b"]], ["<a>x-y<b>", ["a", "b"]],
  ["<a>\t<b>", ["a", "b"]], ["<a>\x7f<b>", ["a", "b"]], ["<a>%~<b>", ["a", "b"]], ["x<a>y", ["a"]],
  ["<a:uuid><b:date><c:datetime><d:sortable>x<e:pad(2)><f>", ["a", "b", "c", "d", "e", "f"]],
  ["<a><b>", together], ["<a>x<b>", together], ["<a>%<b>", together], ["<a>—<b>", together], ["<a><a>", together],
  ["<a:int><b:uuid>", together], ["<a:x|y><b>", together], ["<a>:<b>x<c>", "<b> and <c> run together"],

  // Braces beside angle brackets
  ["{user:<id>}:cart", ["id"]], ["{<a>}", ["a"]], ["{{jobs}}:<id>", ["id"]], ["<a>{<b>", ["a", "b"]],
  ["<a>}<b>", ["a", "b"]], ["{}:<a>", ["a"]], ["{a b}:<c>", ["c"]], ["{a:nope}:<c>", ["c"]], ["{{a}:<b>", ["b"]],
  ["{a}:<b>", "{a} mixes"], ["<b>:{a:int}", "{a:int} mixes"], ["{a:x|y}:<b>", "{a:x|y} mixes"],
  ["{{{a}}}:<b>", "{a} mixes"], ["{x{a}}:<b>", "{a} mixes"], ["{<b>}:{a.b}", "{a.b} mixes"],

  // Braces
  ["{a}", ["a"]], ["user:{id}:{name}", ["id", "name"]], ["{a:int}:{b:x|y}", ["a", "b"]], ["{a.b}", ["a.b"]],
  ["{{a}}", []], ["{{{a}}}", ["a"]], ["{a}{{{b}", ["a", "b"]], ["{a}}}{b}", ["a", "b"]], ["{a}{{x{b}", ["a", "b"]],
  ["{a:date}{b}", ["a", "b"]], ["{a", "{a is never closed"], ["{a:{b}", "{a is never closed"],
  ["{{{", "{ is never closed"], ["{a{{b}", "{a is never closed"], ["a}", "a } has no {"], ["{a}}", "a } has no {"],
  ["{{a}", "a } has no {"], ["}{{}", "a } has no {"], ["}:{a}", "a } has no {"], ["{}", "{} has no name"],
  ["{a}{b}", together], ["{a:nope}", unknownKind], ["{a}:{a:int}", "comes again"],
  ["{a:raw}:{b}", "must be the last placeholder"],

  // Hyphens
  ["u:{user-id}", ["user-id"]], ["{a-1:int}:{b-c.d-e}", ["a-1", "b-c.d-e"]], ["{my-app}:<id>", ["id"]],
  ["{my-app:int}:<id>", ["id"]], ["{-a}", badName], ["{a.-b}", badName], ["{1-a}", badName],

  // Options
  ["<a><b>", ["a", "b"], "unescaped"], ["{a}x{b}", ["a", "b"], "unescaped"], ["<a", "is never closed", "unescaped"],
  ["<a:raw>:<b>", "must be the last placeholder", "unescaped"], ["<a>:{b}", "{b} mixes", "unescaped"],
  ["<a:word>:<b:int>", ["a", "b"], "custom"], ["<a:code><b>", ["a", "b"], "custom"], ["{a:word}", ["a"], "custom"],
  ["<a:word><b>", together, "custom"], ["<a:nope>", unknownKind, "custom"], ["<a>:{b:word}", "mixes", "custom"],
  ["<a:raw>:<b>", ["a", "b"], "shadowing"], ["<a:int><b>", ["a", "b"], "shadowing"],
  ["<a:uuid><b>", together, "shadowing"],
];

function placeholdersAtRunTime(template: string, name: keyof typeof options = "plain"): string[] | undefined {
  try {
    return [...schema(template as "", options[name] as {}).placeholders];
  } catch (error) {
    if (error instanceof KeySchemaError && error.code === "invalid_template") return undefined;
    throw error;
  }
}

// Whole placeholders are the likeliest tokens, so that many templates are valid or nearly so.
const token = fc.oneof(
  {
    weight: 3,
    arbitrary: fc.constantFrom("<a>", "<b>", "<c:int>", "<d:date>", "<e:raw>", "<a:x|y>", "<b.c>"),
  },
  { weight: 1, arbitrary: fc.constantFrom("{a}", "{b:date}", "{c:word}", "<f:code>", "<g:word>") },
  { weight: 3, arbitrary: fc.constantFrom(":", "_", "x", "%", "{{", "}}") },
  { weight: 1, arbitrary: fc.constantFrom("<", ">", "{", "}", "|", ".", "1", ":int") },
);
const angled = fc.array(token, { minLength: 1, maxLength: 6 }).map((tokens) => tokens.join(""));
const braced = angled.map((template) => template.replaceAll("<", "{").replaceAll(">", "}"));
const randomOptions = fc.constantFrom("plain", "plain", "plain", "unescaped", "custom");

const random = fc
  .sample(fc.tuple(fc.oneof(angled, angled, braced), randomOptions), { seed: 1, numRuns: 300 })
  // Any sentence will do for these, and every sentence has a colon before its way out.
  .map(([template, name]): Case => [template, placeholdersAtRunTime(template, name) ?? ": ", name]);

const preamble = `
import { schema, type KeyField, type ValuesOf } from "keyschema";
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
type Row = { a: "x"; b: string; c: number; d: Date; e?: string | null; ab: boolean; userId: number };
const String = (value: string) => value;
`;
const firstLine = preamble.split("\n").length;

function optionsSource(name: keyof typeof options = "plain", more = {}): string {
  const json = JSON.stringify({ ...options[name], ...more }, (key, value) =>
    key === "write" ? "String" : value,
  );
  return json.replaceAll('"String"', "String");
}

function declaration([template, verdict, name]: Case): string {
  const call = `schema(${JSON.stringify(template)}, ${optionsSource(name)})`;
  if (typeof verdict === "string") return `${call};`;
  return `{ const { placeholders } = ${call}; const same: Same<typeof placeholders, readonly ${JSON.stringify(verdict)}> = true }`;
}

/** Only a `fields` or `kinds` option is sure to take a declaration off the quick path. */
const forced = { fields: { unused: "a" } };

function comparison(declarer: string, template: string, name?: keyof typeof options): string {
  const text = JSON.stringify(template);
  return [
    `{ const quick = ${declarer}(${text}, ${optionsSource(name)});`,
    `const full = ${declarer}(${text}, ${optionsSource(name, forced)});`,
    `const same: Same<ValuesOf<typeof quick>, ValuesOf<typeof full>> = true }`,
  ].join("\n");
}

const cases = [...table, ...random];
// prettier-ignore
const sources = [
  "{ userId?: number | null }", "{ readonly userId: boolean }", "{ userId: Date }", '{ userId: "x" }',
  '{ userId: "x" | "z" }', "{ userId: string | number }", "{ userId: number & { brand: 1 } }", "{ userId: any }",
  "{ userId: unknown }", "{ userId: never }", "{ userId: null }", "{ userId?: undefined }", "{ userId: {} }",
  "{ userId: number | number[] }", "{ userId(): number }", "{ user_id: string; userId: number }",
  "{ user_id: number[]; userId: number }", "{ userID: number }", "{ userId: 1 } | { userId: string }",
  "{ userId: 1 } | { other: 1 }", "{ userId: 1 } | null", "{ userId: 1 } & { other: 1 }", "Record<string, number>",
  "Record<string, any>", "Record<string, unknown>", "{}", "any", "unknown", "number", "string & { userId: 1 }",
  "number[] & { userId: 1 }", '{ userId: KeyField<number, "user_id"> }', '{ userId: KeyField<number, "other"> }',
  '{ userId: number; id?: KeyField<number, "user_id"> }', '{ userId: number; id: KeyField<number, "user_id">; z: any }',
  '{ userId: number; id: KeyField<number, "user_id">; z: unknown }',
];
const sourceTemplates = ["u:<user_id>", "u:<userId:int>", "u:<user_id:x|y>", "<user_id>:<userId>"];

const compared = [
  ...cases
    .filter(([template, , name = "plain"]) => template.includes("<") && !("kinds" in options[name]))
    .flatMap(([template, , name]) =>
      ["schema", "schema<Row>()"].map((call) => comparison(call, template, name)),
    ),
  ...sources.flatMap((source) =>
    sourceTemplates.map((template) => comparison(`schema<${source}>()`, template)),
  ),
];

describe("the run time", () => {
  test.each(table.map(([template, verdict, name = "plain"]) => [template, name, verdict] as const))(
    "%j, %s",
    (template, name, verdict) => {
      expect(placeholdersAtRunTime(template, name)).toEqual(
        typeof verdict === "string" ? undefined : verdict,
      );
    },
  );

  test("accepts and refuses many of the random templates", () => {
    const valid = random.filter(([, verdict]) => typeof verdict !== "string").length;
    expect(Math.min(valid, random.length - valid)).toBeGreaterThan(75);
  });
});

describe.each(compilers)("TypeScript %s", (compiler) => {
  let result: Compilation;
  beforeAll(async () => {
    result = await compile(compiler, {
      "cases.ts": preamble + cases.map(declaration).join("\n"),
      "compared.ts": preamble + compared.join("\n"),
    });
  });

  const errors = (file: string, index: number) => result.at(file, firstLine + index).map(({ text }) => text);
  const expected = ([, verdict]: Case) =>
    typeof verdict === "string" ? [expect.stringContaining(verdict)] : [];

  test.each(table.map((entry, index) => [entry[0], entry[2] ?? "plain", index] as const))(
    "%j, %s",
    (_template, _options, index) => {
      expect(errors("cases.ts", index)).toEqual(expected(table[index]!));
    },
  );

  test("agrees with the run time on random templates", () => {
    random.forEach((entry, index) => {
      expect.soft(errors("cases.ts", table.length + index), JSON.stringify(entry)).toEqual(expected(entry));
    });
  });

  test("the quick check and the full check give the same verdicts and values", () => {
    // The option that forces the full check shows among the completions, and in what follows the cause.
    const sentence = (text: string) => /(?:of type '| \| )`(.*?)(?:\$\{string\}`|$)/s.exec(text)?.[1] ?? text;
    const cause = (text: string) =>
      sentence(text).replace(/: correct it.*|(?<=all share).*|; the fields are.*/, "");
    compared.forEach((source, index) => {
      const [quick, full, same] = [0, 1, 2].map((offset) => errors("compared.ts", 3 * index + offset));
      expect.soft({ quick: quick!.map(cause), same }, source).toEqual({ quick: full!.map(cause), same: [] });
    });
  });

  test("reports nothing but refused arguments", () => {
    expect(result.diagnostics.filter(({ code }) => code !== 2345)).toEqual([]);
  });
});
