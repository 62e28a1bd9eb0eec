import { type Duration, isObject, isSchema, type KeySchema, typeName } from "../core/internal.js";
import { checkStoreOptions, timeoutOf } from "./call.js";
import { StoreError } from "./contract/errors.js";

const WRITES = ["set", "setRaw", "delete", "batchSet", "batchDelete"] as const;
const EVENT_TYPES = [...WRITES, "hit", "miss"] as const;
const DEFAULT_TIMEOUT = "5s";

export type EventType = (typeof EVENT_TYPES)[number];

/**
 * What a hook is told after an operation has succeeded, and what `onError` is told with a failure.
 *
 * @example
 * ```ts
 * import { createStore, type HookEvent } from "keyschema/store";
 *
 * createStore().hook(({ type, key }: HookEvent) => console.log(type, key));
 * ```
 */
export interface HookEvent {
  readonly type: EventType;
  /** Without the store's `prefix`. */
  readonly key: string;
  /** The stored bytes, for a write or a hit. */
  readonly value?: Uint8Array;
  /** The schema's fingerprint, for an operation of a collection. */
  readonly fingerprint?: string;
}

export type HookFunction = (
  event: HookEvent & {
    /** Aborts when the hook times out. */
    readonly signal: AbortSignal;
  },
) => unknown;

export type HookErrorHandler = (error: unknown, event: HookEvent) => unknown;

/**
 * Which events reach a hook, and how it is run.
 *
 * @example
 * ```ts
 * import { createStore, type HookOptions } from "keyschema/store";
 *
 * const userMisses: HookOptions = { events: ["miss"], filter: { prefix: "user:" } };
 * createStore().hook(console.log, userMisses);
 * ```
 */
export interface HookOptions {
  /** All writes and deletes by default. `hit` and `miss` come only when listed. */
  events?: readonly EventType[];
  /** Which keys. A prefix or suffix is text, never a pattern. */
  filter?:
    | { prefix?: string; suffix?: string }
    | readonly string[]
    | RegExp
    | KeySchema
    | ((key: string) => boolean);
  /** `true` lets the operation resolve without waiting for the hook. */
  async?: boolean;
  /** When the hook is given up on and reported, and its `signal` aborts. 5 s by default. */
  timeout?: Duration;
  /** Gets what the hook throws, in place of the store's `onError`. */
  onError?: HookErrorHandler;
}

export interface HookSettings {
  readonly events: readonly EventType[];
  readonly accepts: (key: string) => boolean;
  readonly isWaitedFor: boolean;
  readonly timeoutMs: number;
  readonly onError: HookErrorHandler | undefined;
}

export function expectFunction(name: string, value: unknown): void {
  if (typeof value !== "function") throw new StoreError("invalid_value", `${name} must be a function`);
}

function keyTest(filter: HookOptions["filter"]): HookSettings["accepts"] {
  if (filter === undefined) return () => true;
  if (typeof filter === "function") return filter;
  if (isSchema(filter)) return filter.matches;
  // Unlike `test`, `search` ignores the position that a global expression keeps.
  if (typeName(filter) === "RegExp") return (key) => key.search(filter as RegExp) >= 0;
  if (Array.isArray(filter)) {
    const keys = new Set<unknown>(filter);
    return (key) => keys.has(key);
  }
  const entries = isObject(filter) ? Object.entries(filter) : [];
  if (
    !entries.length ||
    !entries.every(([name, text]) => ["prefix", "suffix"].includes(name) && typeof text === "string")
  ) {
    throw new StoreError(
      "invalid_value",
      "filter must be { prefix }, { suffix }, an array of keys, a RegExp, a schema or a function",
    );
  }
  const { prefix = "", suffix = "" } = filter as { prefix?: string; suffix?: string };
  return (key) => key.startsWith(prefix) && key.endsWith(suffix);
}

export function hookSettings(options: HookOptions = {}): HookSettings {
  checkStoreOptions(options, ["events", "filter", "async", "timeout", "onError"]);
  const { events = WRITES, filter, timeout = DEFAULT_TIMEOUT, onError } = options;
  if (typeName(events) !== "Array" || !events.every((type) => EVENT_TYPES.includes(type))) {
    throw new StoreError("invalid_value", `events must list some of ${EVENT_TYPES.join(", ")}`);
  }
  if (onError !== undefined) expectFunction("onError", onError);
  const timeoutMs = timeoutOf("timeout", timeout)!;
  return { events: [...events], accepts: keyTest(filter), isWaitedFor: !options.async, timeoutMs, onError };
}
