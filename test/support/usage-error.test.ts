import { expect, it, vi } from "vitest";
import { UsageError } from "../../src/support/usage-error.js";

it("is recognised by another copy of the package, which takes no other error for it", async () => {
  vi.resetModules();
  const { UsageError: Copy } = await import("../../src/support/usage-error.js");
  expect(Copy).not.toBe(UsageError);
  expect(new UsageError("why") instanceof Copy).toBe(true);
  expect(new Error("why") instanceof Copy).toBe(false);
  expect(String(new UsageError("why"))).toBe("UsageError: why");
});
