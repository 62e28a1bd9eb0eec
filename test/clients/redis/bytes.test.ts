import { afterEach, expect, it, vi } from "vitest";
import { bytesOf, fromHex, textOf, toHex } from "../../../src/clients/redis/bytes.js";

afterEach(() => vi.unstubAllGlobals());

it("converts text without TextEncoder and TextDecoder, which Jest's jsdom lacks", () => {
  vi.stubGlobal("TextEncoder", undefined);
  vi.stubGlobal("TextDecoder", undefined);
  expect(toHex(bytesOf("\ufeffé"))).toBe("efbbbfc3a9");
  expect(textOf(fromHex("efbbbfc3a9"))).toBe("\ufeffé");
  expect(textOf(fromHex("c3"))).toBeUndefined();
});
