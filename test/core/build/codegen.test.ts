import { afterEach, expect, test, vi } from "vitest";
import { dynamicSchema, format } from "../helpers.js";

afterEach(() => void vi.unstubAllGlobals());

/** Builds keys in every way with a fresh copy of the library, and counts its uses of `Function`. */
async function watchFunction(): Promise<{ attempts: number; compiled: number; runs: number }> {
  vi.resetModules();
  const { schema } = await import("../../../src/index.js");
  const counts = { attempts: 0, compiled: 0, runs: 0 };
  const compile = (target: FunctionConstructor, args: string[]) => {
    counts.attempts++;
    const compiled = target(...args);
    counts.compiled++;
    return (...values: unknown[]) => (counts.runs++, compiled(...values));
  };
  vi.stubGlobal(
    "Function",
    new Proxy(Function, { construct: compile, apply: (target, _, args) => compile(target, args) }),
  );

  const { build, partial, toFormat } = schema("k:<a>:<b>");
  const rest = partial({ a: 1 });
  const keys = new Set();
  for (let round = 0; round < 1000; round++) {
    keys
      .add(build({ a: 1, b: 2 }))
      .add(rest({ b: 2 }))
      .add(toFormat().make(1, 2));
  }
  vi.unstubAllGlobals();
  expect([...keys]).toEqual(["k:1:2"]);
  return counts;
}

test("each project is on the path it claims", async ({ task }) => {
  const counts = await watchFunction();
  if (task.file.projectName === "closures") {
    // Each attempt may file a Content Security Policy report, so there is only one.
    expect(counts).toEqual({ attempts: 1, compiled: 0, runs: 0 });
  } else {
    expect(counts.compiled).toBe(counts.attempts);
    expect(counts.runs).toBeGreaterThan(0);
  }
});

test("KEYSCHEMA_NO_CODEGEN keeps Function from being called", async () => {
  vi.stubGlobal("KEYSCHEMA_NO_CODEGEN", true);
  expect((await watchFunction()).attempts).toBe(0);
});

test.each([
  '";throw 1;"',
  "';throw 1;'",
  '"];throw 1;//',
  "`+${undefined.x}+`",
  "*/throw 1;/*",
  "\\",
  '\\";throw 1//',
  "\n\r\u2028\u2029\0",
  "$&$`$1",
])("%j stays data in a literal and in a field name", (text) => {
  const literal = text.replace(/[{}]/g, "$&$&");
  const { build, partial } = dynamicSchema(`${literal}<a>:<b>${literal}`, { fields: { a: text } });
  const keys = [
    build({ [text]: 1, b: 2 }),
    partial({ [text]: 1 })({ b: 2 }),
    partial({ b: 2 })({ [text]: 1 }),
    format(`${text}%v:%v${text}`).make(1, 2),
  ];
  expect(keys).toEqual(Array(4).fill(`${text}1:2${text}`));
});

test.each(["values", "arguments", "key", "v0", "general", "class", "this", "eval"])(
  "<%s> is only a name",
  (name) => {
    expect(dynamicSchema(`k:<${name}>:<n>`).build({ [name]: 1, n: 2 })).toBe("k:1:2");
  },
);

test("no text above made the library give up on generating code", ({ task }) => {
  let attempts = 0;
  vi.stubGlobal(
    "Function",
    new Proxy(Function, { construct: (target, args) => (attempts++, target(...args)) }),
  );
  const { build } = dynamicSchema("late:<a>");
  for (let a = 0; a < 1000; a++) build({ a });
  expect(attempts > 0).toBe(task.file.projectName !== "closures");
});
