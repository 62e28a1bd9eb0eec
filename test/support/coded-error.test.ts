import { describe, expect, it, vi } from "vitest";
import { StoreError } from "../../src/store/index.js";
import { TableError } from "../../src/table/index.js";

describe.each([
  { name: "StoreError", Own: StoreError, Other: TableError, load: () => import("../../src/store/index.js") },
  { name: "TableError", Own: TableError, Other: StoreError, load: () => import("../../src/table/index.js") },
])("$name", ({ name, Own, Other, load }) => {
  it("has a name, a code and a cause, and logs only the first two as JSON", () => {
    const error = new Own("too_large", "why", { cause: "secret" });
    expect(error).toBeInstanceOf(Error);
    expect([String(error), error.cause]).toEqual([`${name}: why`, "secret"]);
    expect(JSON.stringify(error)).toBe(`{"name":"${name}","code":"too_large"}`);
  });

  it("is not an instance of the other layer's error", () => {
    expect(new Own("too_large", "why") instanceof Other).toBe(false);
  });

  it("is recognised by another copy of the package", async () => {
    vi.resetModules();
    const Copy = (await load())[name];
    expect(Copy).not.toBe(Own);
    expect(new Own("too_large", "why") instanceof Copy).toBe(true);
  });

  it("can be subclassed", () => {
    class Special extends Own {}
    expect(new Special("too_large", "why") instanceof Own).toBe(true);
    expect(new Special("too_large", "why") instanceof Special).toBe(true);
    expect(new Own("too_large", "why") instanceof Special).toBe(false);
  });
});

it("logs that a table's outcome is unknown only when it is", () => {
  const unknown = new TableError("backend_failed", "why", { outcomeUnknown: true });
  expect(JSON.stringify(unknown)).toBe('{"name":"TableError","code":"backend_failed","outcomeUnknown":true}');
  expect(new TableError("backend_failed", "why").outcomeUnknown).toBe(false);
});
