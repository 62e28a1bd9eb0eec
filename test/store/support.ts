import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { expect } from "vitest";
import { memoryBackend } from "../../src/store/backends/memory/index.js";
import type { Backend } from "../../src/store/index.js";

export const failure = (code: string, message = "") =>
  expect.objectContaining({ name: "StoreError", code, message: expect.stringContaining(message) });

export async function all<Item>(items: AsyncIterable<Item>): Promise<Item[]> {
  const found = [];
  for await (const item of items) found.push(item);
  return found.sort();
}

export function deferred<Value = void>() {
  let resolve!: (value: Value) => void;
  let reject!: (reason: unknown) => void;
  const promise = new Promise<Value>((...settlers) => ([resolve, reject] = settlers));
  return { promise, resolve, reject };
}

export const turn = () => new Promise((resolve) => setImmediate(resolve));

/** The memory backend, with a step before each call that can stall it or make it fail. */
export function faulty(before: (method: string) => unknown): Backend {
  const inner: any = memoryBackend();
  const methods = ["get", "set", "delete", "sweep"].map((method) => [
    method,
    async (...args: unknown[]) => (await before(method), inner[method](...args)),
  ]);
  return {
    ...Object.fromEntries(methods),
    async *list(prefix: string) {
      await before("list");
      yield* inner.list(prefix);
    },
  };
}

export const never = () => new Promise<never>(() => {});

/** How many of the objects are still in memory after a full collection. */
export async function survivors(references: WeakRef<object>[]): Promise<number> {
  setFlagsFromString("--expose-gc");
  await turn();
  runInNewContext("gc")();
  return references.filter((reference) => reference.deref()).length;
}
