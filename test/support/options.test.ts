import { expect, it, vi } from "vitest";
import { createStore } from "../../src/store/index.js";
import { warnOfUnknownOptions } from "../../src/support/options.js";
import { entity, memoryTable } from "../../src/table/index.js";

const users = entity<{ id: string }>()({ pk: "user#<id>" }).on(memoryTable());

it.each([
  [null, "the options must be an object, with any of signal, ttl, force"],
  [{ tll: 1 }, "tll is not an option: use signal, ttl, force"],
  [{ signal: null }, "signal must be an AbortSignal"],
])("a store refuses the options %j", async (options, message) => {
  const refusal = { name: "StoreError", code: "invalid_value", message };
  await expect(createStore().set("a", 1, options)).rejects.toMatchObject(refusal);
});

it.each([
  [null, "the options must be an object, with any of if, signal"],
  [{ iff: {} }, "the options cannot have iff: use if, signal"],
  [{ signal: null }, "signal must be an AbortSignal"],
])("a table refuses the options %j", async (options, message) => {
  const refusal = { name: "TableError", code: "invalid_item", message };
  await expect(users.put({ id: "ada" }, options)).rejects.toMatchObject(refusal);
});

it("warns once of each unknown option, and of nothing else", () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  for (const options of [undefined, null, 0, "text", { size: 1 }, { sise: 1 }, { sise: 2 }])
    warnOfUnknownOptions("box", options, ["size", "lid"]);
  expect(warn.mock.calls).toEqual([['keyschema: box ignores the unknown option "sise": use size, lid']]);
  warn.mockRestore();
});
