import { type Fields, isObject } from "../core/internal.js";
import { abortable } from "../support/abort.js";
import { reasonOf } from "../support/reason.js";
import { invalidItem, TableError } from "./errors.js";

export type Signal = AbortSignal | undefined;

/** A misspelt `if` would otherwise be a write with no condition. */
export function checkNames(object: unknown, what: string, known: readonly string[]): Fields {
  if (!isObject(object)) invalidItem(`${what} must be an object, with any of ${known.join(", ")}`);
  const stranger = Object.keys(object).find((name) => !known.includes(name));
  return stranger === undefined
    ? object
    : invalidItem(`${what} cannot have ${stranger}: use ${known.join(", ")}`);
}

export function callOptions(options: unknown, known: readonly string[]): Fields & { signal?: Signal } {
  if (options === undefined) return {};
  const checked: Fields & { signal?: Signal } = checkNames(options, "the options", known);
  const { signal } = checked;
  if (signal !== undefined && typeof signal?.throwIfAborted !== "function")
    invalidItem("signal must be an AbortSignal");
  signal?.throwIfAborted();
  return checked;
}

/** Waits for a driver, until the signal aborts. */
export async function fromDriver<Result>(work: Promise<Result>, signal: Signal): Promise<Result> {
  try {
    return await abortable(work, signal);
  } catch (cause) {
    signal?.throwIfAborted();
    throw cause instanceof TableError
      ? cause
      : new TableError("backend_failed", `the table failed: ${reasonOf(cause)}`, { cause });
  }
}
