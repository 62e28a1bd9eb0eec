import assert from "node:assert/strict";
import { isUint8Array } from "node:util/types";
import type { Backend } from "../contract/backend.js";
import { StoreError } from "../contract/errors.js";

export const bytes = (text: string): Uint8Array => new Uint8Array(Buffer.from(text));

export const quoteKey = (key: string): string =>
  JSON.stringify(key.length > 80 ? `${key.slice(0, 60)}… (${key.length} characters)` : key);

function show(value: unknown): string {
  if (!isUint8Array(value)) return String(value);
  return `${value.length} bytes <${Buffer.from(value.subarray(0, 16)).toString("hex")}>`;
}

/** Compares contents only, because a Buffer is as good as a Uint8Array. */
export function sameBytes(actual: unknown, expected: Uint8Array | undefined): boolean {
  if (!expected) return actual === undefined;
  return isUint8Array(actual) && Buffer.compare(actual, expected) === 0;
}

export function assertBytes(actual: unknown, expected: Uint8Array | undefined, key: string): void {
  if (!sameBytes(actual, expected))
    assert.fail(`${quoteKey(key)} gave ${show(actual)}, not ${show(expected)}`);
}

export async function assertHolds(
  backend: Backend,
  key: string,
  value: Uint8Array | undefined,
): Promise<void> {
  assertBytes(await backend.get(key), value, key);
}

/** Sorted, because the contract sets no order. */
export async function listed(backend: Backend, prefix: string): Promise<string[]> {
  const keys: string[] = [];
  for await (const key of backend.list!(prefix)) keys.push(key);
  return keys.sort();
}

/** Checks that `prefix` lists just those of `stored` that start with it, if the backend lists at all. */
export async function assertLists(
  backend: Backend,
  prefix: string,
  stored: readonly string[],
): Promise<void> {
  if (!backend.list) return;
  const expected = stored.filter((key) => key.startsWith(prefix)).sort();
  assert.deepEqual({ prefix, keys: await listed(backend, prefix) }, { prefix, keys: expected });
}

/** Whether the backend took the write. It may refuse only by saying that a limit was passed. */
export async function trySet(backend: Backend, key: string, value: Uint8Array): Promise<boolean> {
  try {
    await backend.set(key, value);
    return true;
  } catch (error) {
    if (error instanceof StoreError && ["invalid_key", "too_large"].includes(error.code)) return false;
    const write = `Writing ${value.length} bytes to ${quoteKey(key)}`;
    throw new Error(`${write} must work, or fail with invalid_key or too_large`, { cause: error });
  }
}
