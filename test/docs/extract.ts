// Turns the TypeScript examples of the docs and doc comments into programs.
//
// - A block that starts with `import` starts a program; any other continues the one before it.
// - `expression; // value`, with a value written as JavaScript, becomes an assertion.
// - `// error: text` under a line expects that compile error there. `…` stands for any text.
// - A block marked `ts no-run`, or one that expects an error, is only compiled.
// - A block marked `ts redis` runs against a real Redis, whose address it reads from `REDIS_URL`.
import ts from "typescript";

export interface Example {
  name: string;
  source: string;
  runs: boolean;
  needsRedis: boolean;
  errors: { line: number; parts: string[] }[];
}

const VALUE_COMMENT = /^ \/\/ (["[{\d-].*|true|false|undefined|null)$/;

function withAssertions(source: string) {
  const { statements } = ts.createSourceFile("example.ts", source, ts.ScriptTarget.Latest, true);
  let result = source;
  for (const statement of [...statements].reverse().filter(ts.isExpressionStatement)) {
    const comment = source.slice(statement.end).split("\n")[0]!;
    const expected = VALUE_COMMENT.exec(comment)?.[1];
    if (!expected) continue;
    const assertion = `assertEqual<unknown>(${statement.expression.getText()}, ${expected});`;
    result = result.slice(0, statement.getStart()) + assertion + result.slice(statement.end + comment.length);
  }
  return `${result}\nimport { deepStrictEqual } from "node:assert";
    function assertEqual<T>(actual: T, expected: T) { deepStrictEqual(actual, expected); }`;
}

function expectedErrors(source: string) {
  return [...source.matchAll(/^ *\/\/ error: (.*(?:\n *\/\/ {3}.*)*)/gm)].map((match) => ({
    line: source.slice(0, match.index).split("\n").length - 1,
    parts: match[1]!.replace(/\n *\/\/ +/g, " ").split("…"),
  }));
}

export function extractExamples(file: string, text: string): Example[] {
  const markdown = file.endsWith(".md") ? text : text.replace(/^ *\* ?/gm, "");
  const programs: Omit<Example, "errors">[] = [];
  for (const { 1: marker, 2: code, index } of markdown.matchAll(/^```ts(?: (no-run|redis))?\n(.*?)^```/gms)) {
    if (code!.startsWith("import") || !programs.length) {
      programs.push({
        name: `${file}:${markdown.slice(0, index).split("\n").length}`,
        source: "",
        runs: true,
        needsRedis: false,
      });
    }
    programs.at(-1)!.source += code;
    programs.at(-1)!.runs &&= marker !== "no-run";
    programs.at(-1)!.needsRedis ||= marker === "redis";
  }
  return programs.map(({ name, source, runs, needsRedis }) => {
    const errors = expectedErrors(source);
    return { name, source: withAssertions(source), runs: runs && !errors.length, needsRedis, errors };
  });
}
