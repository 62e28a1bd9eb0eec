// A condition can fail on a guard that the library added, where the caller's own tests hold. The item tells which.
import { overtaken, TableError } from "../errors.js";
import type { Item } from "../items/attribute.js";

// Each further attempt means that another writer changed the item's index keys in between.
const MAX_ATTEMPTS = 20;

export const isConditionFailure = (error: unknown): boolean =>
  error instanceof TableError && error.code === "condition_failed";

/** A role may be allowed to write and not to read. Any other failure leaves the answer open, and is thrown. */
export function unlessDenied(reading: Promise<Item | undefined>): Promise<Item | undefined | "denied"> {
  return reading.catch((error: Error) => {
    if (/AccessDenied/.test((error?.cause as Error | undefined)?.name ?? "")) return "denied";
    throw error;
  });
}

export function checkAttempts(made: number): void {
  if (made >= MAX_ATTEMPTS) overtaken(made);
}
