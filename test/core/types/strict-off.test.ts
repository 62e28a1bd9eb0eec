// The programs of `types-test/`, which tsd checks with `strict` on, in a project that has it off.
import { readdirSync, readFileSync } from "node:fs";
import ts from "typescript";
import { describe, expect, test } from "vitest";
import { compile, compilers } from "../../support/compile.js";

const folder = new URL("../../../types-test/", import.meta.url);

// The others check that a backend takes its client, and need that client's package.
const isAboutOurTypes = (text: string) => !/from "keyschema\/backends\/(?!memory)/.test(text);

/** The compiler cannot infer one type argument beside a given one, so each assertion is two calls. */
const assertions = `
type Same<A, B> = [A, B] extends [B, A] ? true : false;
export declare function expectType<Expected>(): <Actual>(value: Same<Actual, Expected> extends true ? Actual : never) => void;
export declare function expectAssignable<Expected>(): (value: Expected) => void;
export declare function expectNotAssignable<Other>(): <Actual>(value: [Actual] extends [Other] ? never : Actual) => void;
`;

function withOwnAssertions(text: string): string {
  const cuts: number[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isCallExpression(node) && /^expect\w+$/.test(node.expression.getText()))
      cuts.push(node.arguments.pos);
    node.forEachChild(visit);
  };
  visit(ts.createSourceFile("test.ts", text, ts.ScriptTarget.Latest, true));
  return cuts
    .sort((a, b) => b - a)
    .reduce((result, cut) => `${result.slice(0, cut)})(${result.slice(cut)}`, text)
    .replace(/^.*\/\/ with strictNullChecks$/gm, "")
    .replace('from "tsd"', 'from "./assertions.js"');
}

const programs = Object.fromEntries(
  readdirSync(folder)
    .map((name) => [name, readFileSync(new URL(name, folder), "utf8")] as const)
    .filter(([, text]) => isAboutOurTypes(text))
    .map(([name, text]) => [name, withOwnAssertions(text)]),
);

const failing = withOwnAssertions(`
import { expectNotAssignable, expectType } from "tsd";
expectType<string | number>(Math.random());
expectType<number>(String(1));
expectNotAssignable<number>(1);
`);

describe.each(compilers)("TypeScript %s", (compiler) => {
  test("the type tests hold with strict off", async () => {
    expect(Object.keys(programs)).toEqual(expect.arrayContaining(["store.test-d.ts", "table.test-d.ts"]));
    const { diagnostics } = await compile(
      compiler,
      { ...programs, "assertions.ts": assertions, "failing.ts": failing },
      { compilerOptions: { strict: false, lib: ["es2022", "dom"] }, packages: ["zod"] },
    );
    expect(diagnostics.filter(({ file }) => file !== "failing.ts")).toEqual([]);
    expect(diagnostics.map(({ line }) => line)).toEqual([3, 4, 5]);
  });
});
