import { beforeAll, describe, expect, test } from "vitest";
import { type Compilation, compile, compilers } from "../../support/compile.js";

const times = (count: number, piece: (index: number) => string, glue = "") =>
  Array.from({ length: count }, (_, index) => piece(index)).join(glue);

const long = "x".repeat(60_000);
const longName = "n".repeat(5000);
const angles = (count: number, kind = "") => times(count, (index) => `<field_${index}${kind}>`, ":");
const braces = (count: number) => times(count, (index) => `{field_${index}}`, ":");
const tooMany = "schema takes 100 placeholders at most: use dynamicSchema for more";

const preamble = `
import { format, schema } from "keyschema";
interface Wide { ${times(200, (index) => `field${index}: number;`)} }
interface Deep { next: Deep; id: number }
declare const wide: Wide;
declare const deep: Deep;
`;
const firstLine = preamble.split("\n").length;

const useAll = `key.build(wide); key.partial({ field0: 1 })(wide); key.parse("")?.field_99.valueOf(); key.placeholders[99].length;
  key.prefix({ field0: 1 }); key.glob({ field7: 1 }); key.range({ field0: 1 }); key.toFormat().partial(1)(${times(99, () => "1", ",")})`;

// prettier-ignore
const cases: [title: string, source: string, error?: string][] = [
  ["a long literal first", `schema<Wide>()("${long}:<field_0>").build(wide)`],
  ["a long literal between placeholders", `schema("<a>${long}:<b>").parse("")?.b.length`],
  ["a long literal among braces", `schema<Wide>()("{field_0}${long}:{field_1}").build(wide)`],
  ["a long literal that does not separate", `schema("<a>${long}<b>")`, "<a> and <b> run together"],
  ["a long literal before a typo", `schema<Wide>()("${long}:<nope>")`, "<nope> names no field"],
  ["a long literal in a format", `format("%s${long}:%d").make("", 1)`],
  ["a long name", `schema<{ ${longName}ID: 1 }>()("<${longName}_id>").build({ ${longName}ID: 1 })`],
  ["a name of 300 words", `schema<{ a${"Bc".repeat(300)}: 1 }>()("<a${"_bc".repeat(300)}>").toFormat().make(1)`],
  ["a name of 20 steps", `schema<Deep>()("<${"next.".repeat(19)}id>").build(deep)`],
  ["500 words in a kind", `schema("<a:${times(500, (index) => `w${index}`, "|")}>").build({ a: "w499" })`],
  ["100 placeholders", `const key = schema<Wide>()("${angles(100)}"); ${useAll}`],
  ["100 placeholders with kinds", `schema<Wide>()("${angles(100, ":int")}").build(wide)`],
  ["100 placeholders in braces", `schema<Wide>()("${braces(100)}").build(wide)`],
  ["100 placeholders and no type", `schema("${angles(100)}").parse("")?.field_99.length`],
  ["101 placeholders", `schema<Wide>()("${angles(101)}")`, tooMany],
  ["101 placeholders and no type", `schema("${angles(101)}")`, tooMany],
  ["101 repeats", `schema("${"<a>:".repeat(101)}")`, tooMany],
  ["101 placeholders in braces", `schema("${braces(101)}")`, tooMany],
  ["2,000 placeholders", `schema<Wide>()("${angles(2000)}")`, tooMany],
  ["2,000 placeholders in braces", `schema("${braces(2000)}")`, tooMany],
  ["1,000 verbs", `format("${"%d:".repeat(1000)}").make(${"1,".repeat(1000)})`],
  ["a loose match among 200 fields", `schema<Wide>()("<FIELD_199>").build({ field199: 1 })`],
  ["a typo among 200 fields", `schema<Wide>()("<feild_1>")`, "<feild_1> names no field: correct it, perhaps to field1, or map it with the fields option; the fields are field"],
  ["doubled braces beside angle brackets", `schema("${"{{x}}".repeat(2500)}:<a>").build({ a: 1 })`],
  ["doubled braces beside braces", `schema("${"{{x}}".repeat(2500)}:{a}:${"}}".repeat(2500)}").build({ a: 1 })`],
  ["doubled braces before a slip", `schema("${"{{".repeat(2500)}:{a}:<b>")`, "{a} mixes the two spellings"],
  ["doubled braces before a lone one", `schema("${"}}".repeat(2500)}}")`, "a } has no { before it"],
  ["doubled percent signs", `format("${"%%".repeat(2500)}%d").make(1)`],
];

describe.each(compilers)("TypeScript %s", (compiler) => {
  let result: Compilation;
  beforeAll(async () => {
    const lines = cases.map(([, source]) => `{ ${source.replaceAll("\n", "")} }`);
    result = await compile(compiler, { "main.ts": preamble + lines.join("\n") });
  });

  test.each(cases.map(([title, , error], index) => [title, error, firstLine + index] as const))(
    "%s",
    (_, error, line) => {
      const texts = result.at("main.ts", line).map(({ text }) => text);
      expect(texts).toEqual(error ? [expect.stringContaining(error)] : []);
    },
  );
});
