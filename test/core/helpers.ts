import { expect } from "vitest";
import * as keyschema from "../../src/index.js";

// Untyped, as a JavaScript user sees them: most tests pass what the compiler would refuse.
export const schema: any = keyschema.schema;
export const dynamicSchema: any = keyschema.dynamicSchema;
export const format: any = keyschema.format;

export const UUID = "550e8400-e29b-41d4-a716-446655440000";
export const MOMENT = new Date("2026-03-09T07:05:01.002Z");

/** The `KeySchemaError` that `action` must throw, with this code and a message that holds `phrase`. */
export function refusal(action: () => unknown, code: string, phrase = ""): keyschema.KeySchemaError {
  let error: any;
  try {
    action();
  } catch (thrown) {
    error = thrown;
  }
  expect(error).toBeInstanceOf(keyschema.KeySchemaError);
  expect(error.code, error.message).toBe(code);
  expect(error.message).toContain(phrase);
  return error;
}

/** `<p0>:<p1>:…` */
export function numbered(count: number, separator = ":", kind = ""): string {
  return Array.from({ length: count }, (_, index) => `<p${index}${kind}>`).join(separator);
}

export function compareBytes(a: string, b: string): number {
  return Buffer.compare(Buffer.from(a), Buffer.from(b));
}

export function inRange(key: string, { gte, lt }: { gte: string; lt?: string }): boolean {
  return compareBytes(key, gte) >= 0 && (lt === undefined || compareBytes(key, lt) < 0);
}
