// Gives a check keys of its own on a server that may be shared, and removes them afterwards.
import { randomBytes } from "node:crypto";
import type { Backend } from "../contract/backend.js";
import { deleteMany } from "../contract/batches.js";

export interface Sandbox {
  backend: Backend;
  prefix: string;
  /** The name under `prefix`. The key is deleted after the check. */
  key(this: void, name: string): string;
}

type Check = (sandbox: Sandbox) => Promise<void>;

/** By title. */
export type Checks = Record<string, Check>;

export async function runCheck(check: Check, backend: Backend): Promise<void> {
  const prefix = `test-${randomBytes(6).toString("hex")}:`;
  const used = new Set<string>();
  const key = (name: string): string => {
    used.add(prefix + name);
    return prefix + name;
  };
  const steps = [
    () => check({ backend, prefix, key }),
    () => used.size && deleteMany(backend, [...used]),
    () => backend.close?.(),
  ];
  // Every step runs, and a failed clean-up does not hide why the check failed.
  const failures: unknown[] = [];
  for (const step of steps) {
    try {
      await step();
    } catch (error) {
      failures.push(error);
    }
  }
  if (failures.length) throw failures[0];
}
