import { expect, test, vi } from "vitest";
import { KeySchemaError } from "../../src/index.js";
import { format, refusal, schema } from "./helpers.js";

test("missing_field lists each missing placeholder once", () => {
  const template = "<a>:<b>:<c.d>:<a>";
  const error = refusal(() => schema(template).build({ b: 1 }), "missing_field", "<a>, <c.d>");
  expect(error).toBeInstanceOf(Error);
  expect(error).toMatchObject({ name: "KeySchemaError", template, placeholders: ["a", "c.d"] });
});

const SECRET = "s3cr3t";
const failing = {
  write(value: string) {
    throw new Error(`bad ${value}`);
  },
};

test.each<[string, () => unknown]>([
  ...["int", "number", "bigint", "bool", "uuid", "date", "datetime", "pad(2)", "sortable", "x|y"].map(
    (kind): [string, () => unknown] => [kind, () => schema(`<a:${kind}>`).build({ a: SECRET })],
  ),
  ["an object", () => schema("<a>").build({ a: { [SECRET]: SECRET, toString: () => SECRET } })],
  ["a symbol", () => schema("<a>").build({ a: Symbol(SECRET) })],
  ["a lone surrogate", () => schema("<a>").build({ a: SECRET + "\ud800" })],
  ["long text", () => schema("<a>").build({ a: SECRET.repeat(20000) })],
  ["a bare value", () => schema("<a>:<b>").build(SECRET)],
  ["rival names", () => schema("<a_b>").build({ a_b: SECRET, aB: SECRET + 1 })],
  ["a rebound field", () => schema("<a>:<b>").partial({ a: SECRET })({ a: SECRET + 1, b: 1 })],
  ["a stray property", () => schema("k:<a>").glob({ b: SECRET })],
  ["a whole prefix", () => schema("k:<a>").prefix({ a: SECRET })],
  ["a bound", () => schema("<a:date>").range({}, { gt: SECRET })],
  ["an argument", () => format("%d").make(SECRET)],
  ["a kind that throws", () => schema("<a:failing>", { kinds: { failing } }).build({ a: SECRET })],
  [
    "a wrong width",
    () => schema("<a:k>", { kinds: { k: { write: String, width: 2 } } }).build({ a: SECRET }),
  ],
])("the error for %s holds no value", (_, action) => {
  const error = refusal(action, "invalid_value");
  expect(error.message + error.stack + JSON.stringify(error)).not.toContain(SECRET);
});

test("a kind's own error is the cause, which is not serialised", () => {
  const cause = { input: SECRET };
  const write = () => {
    throw cause;
  };
  const error = refusal(() => schema("<a:k>", { kinds: { k: { write } } }).build({ a: 1 }), "invalid_value");
  expect(error.cause).toBe(cause);
  expect(JSON.stringify(error)).not.toContain(SECRET);
});

test("instanceof holds between two copies of the library, and for nothing else", async () => {
  vi.resetModules();
  const { KeySchemaError: Other } = await import("../../src/index.js");
  const error = refusal(() => schema("<"), "invalid_template");
  expect(Other).not.toBe(KeySchemaError);
  expect(error instanceof Other).toBe(true);
  expect(error instanceof class extends KeySchemaError {}).toBe(false);
  expect([new Error(), { ...error }, null, "text"].filter((value) => value instanceof Other)).toEqual([]);
});
