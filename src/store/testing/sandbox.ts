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

type OptionalMember = Exclude<keyof Backend, "get" | "set" | "delete">;

interface BackendCheck {
  (sandbox: Sandbox): Promise<void>;
  /** The check applies only to a backend that has at least one of these. */
  readonly members?: readonly OptionalMember[];
}

/** By title. */
export type Checks = Record<string, BackendCheck>;

/** Marks checks as being about optional members. They apply to a backend that has any of those. */
export function checksOf(members: readonly OptionalMember[], checks: Checks): Checks {
  const marked: Checks = {};
  for (const [title, check] of Object.entries(checks)) {
    marked[title] = Object.assign((sandbox: Sandbox) => check(sandbox), { members });
  }
  return marked;
}

export function appliesTo({ members }: BackendCheck, backend: Backend): boolean {
  return !members || members.some((member) => typeof backend[member] === "function");
}

export async function runCheck(check: BackendCheck, backend: Backend): Promise<void> {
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
