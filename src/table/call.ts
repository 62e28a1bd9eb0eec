import type { Fields } from "../core/internal.js";
import { abortable, type Signal } from "../support/abort.js";
import { checkOptionNames, checkSignal } from "../support/options.js";
import { reasonOf } from "../support/reason.js";
import { invalidItem, TableError } from "./errors.js";

export function checkNames(object: unknown, subject: string, known: readonly string[]): Fields {
  const describeUnknown = (name: string): string => `${subject} cannot have ${name}`;
  return checkOptionNames(object, known, { subject, describeUnknown, fail: invalidItem });
}

export function callOptions(options: unknown, known: readonly string[]): Fields & { signal?: Signal } {
  if (options === undefined) return {};
  const checked: Fields & { signal?: Signal } = checkNames(options, "the options", known);
  checkSignal(checked.signal, invalidItem);
  return checked;
}

export function booleanOption(options: Fields, name: string): boolean | undefined {
  const value = options[name];
  return value === undefined || typeof value === "boolean"
    ? value
    : invalidItem(`${name} must be true or false`);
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
