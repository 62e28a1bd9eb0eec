import { type Fields, isObject, typeName } from "../core/internal.js";
import type { Signal } from "./abort.js";

/** How one layer words and throws its refusal of an options object. */
export interface OptionErrors {
  /** What a message calls the object, such as "the options". */
  readonly subject: string;
  readonly describeUnknown: (name: string) => string;
  readonly fail: (message: string) => never;
}

/** A misspelt option would otherwise be ignored, leaving an entry with no TTL or a write with no condition. */
export function checkOptionNames(options: unknown, known: readonly string[], errors: OptionErrors): Fields {
  if (!isObject(options)) {
    return errors.fail(`${errors.subject} must be an object, with any of ${known.join(", ")}`);
  }
  const unknownName = Object.keys(options).find((name) => !known.includes(name));
  if (unknownName !== undefined)
    errors.fail(`${errors.describeUnknown(unknownName)}: use ${known.join(", ")}`);
  return options;
}

/** Refuses what is not a signal, and throws the reason of one that has already aborted. */
export function checkSignal(signal: Signal, fail: OptionErrors["fail"]): void {
  if (signal === undefined) return;
  if (typeof signal?.throwIfAborted !== "function") {
    const isOld = typeName(signal) === "AbortSignal";
    fail(
      `signal must be an AbortSignal${isOld ? " that has throwIfAborted, which Jest 29's jsdom lacks" : ""}`,
    );
  }
  signal.throwIfAborted();
}

const warned = new Set<string>();

/**
 * For a factory whose callers may already pass names that it does not know, and so must not throw.
 * Each warning is given once, since a factory may be called for every request.
 */
export function warnOfUnknownOptions(factory: string, options: unknown, known: readonly string[]): void {
  if (!isObject(options)) return;
  for (const name of Object.keys(options)) {
    if (known.includes(name)) continue;
    const advice = known.length ? `use ${known.join(", ")}` : "it has none";
    const warning = `keyschema: ${factory} ignores the unknown option ${JSON.stringify(name)}: ${advice}`;
    if (!warned.has(warning)) console.warn(warning);
    warned.add(warning);
  }
}
