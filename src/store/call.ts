import { type Duration, DURATION_ADVICE, parseDuration } from "../core/internal.js";
import { checkOptionNames, checkSignal, type OptionErrors } from "../support/options.js";
import { StoreError } from "./contract/errors.js";
import { MAX_DELAY_MS } from "./contract/timeout.js";
import type { Origin } from "./hook-loops.js";

// Options are aliases, since a user's declarations can spell out an alias that they cannot name.

/** The last argument of every operation. */
export type CallOptions = {
  /** Rejects the operation with the signal's reason. A write that was already sent may still land. */
  signal?: AbortSignal | undefined;
};

/** The last argument of a write. */
export type WriteOptions = CallOptions & {
  /** How long the entry lives. In a collection it takes the place of the schema's TTL. */
  ttl?: Duration | undefined;
};

// A method's parameter is compared loosely, so a collection stays assignable to one that accepts fewer values.
type TtlOf<Value> = { method(value: Value): Duration | undefined }["method"];

/** The last argument of `getOrSet` and `getOrSetMany`. */
export type LoadOptions<Value> = CallOptions & {
  /** How long a loaded entry lives, or a function that tells from its value. The schema's TTL by default. */
  ttl?: Duration | TtlOf<Value> | undefined;
  /** How long `load` may take, in place of the store's `loadTimeout`. */
  loadTimeout?: Duration | undefined;
};

/** What `LoadOptions` add to a write's. */
export interface LoadSettings {
  readonly ttlOf: ((value: unknown) => number | undefined) | undefined;
  readonly timeoutMs: number | undefined;
}

/** What all of a collection's calls have in common. */
export interface CallDefaults {
  readonly ttlMs: number | undefined;
  readonly fingerprint?: string | undefined;
}

/** One operation's settings. It serves as the backend's options too. */
export interface Call extends CallDefaults {
  readonly signal: AbortSignal | undefined;
  readonly origin: Origin;
}

function durationOf(name: string, duration: unknown): number {
  const milliseconds = parseDuration(duration);
  if (milliseconds === undefined) throw new StoreError("invalid_value", `${name} must be ${DURATION_ADVICE}`);
  return milliseconds;
}

/** A duration that a timer can wait for. */
export function timeoutOf(name: string, duration: unknown): number | undefined {
  return duration === undefined ? undefined : Math.min(durationOf(name, duration), MAX_DELAY_MS);
}

const OPTION_ERRORS: OptionErrors = {
  subject: "the options",
  describeUnknown: (name) => `${name} is not an option`,
  fail(message) {
    throw new StoreError("invalid_value", message);
  },
};

export function checkStoreOptions(options: unknown, known: readonly string[]): void {
  checkOptionNames(options, known, OPTION_ERRORS);
}

export function createCall(
  options: WriteOptions | undefined,
  { ttlMs, fingerprint }: CallDefaults,
  origin: Origin,
): Call {
  if (options === undefined) return { signal: undefined, ttlMs, fingerprint, origin };
  checkStoreOptions(options, ["signal", "ttl", "force"]);
  const { signal, ttl } = options;
  checkSignal(signal, OPTION_ERRORS.fail);
  return { signal, ttlMs: ttl === undefined ? ttlMs : durationOf("ttl", ttl), fingerprint, origin };
}

export function splitLoadOptions(
  options: LoadOptions<unknown> | undefined,
): [WriteOptions | undefined, LoadSettings] {
  if (options === undefined) return [undefined, { ttlOf: undefined, timeoutMs: undefined }];
  checkStoreOptions(options, ["signal", "ttl", "loadTimeout", "force"]);
  const { signal, ttl, loadTimeout } = options;
  const timeoutMs = timeoutOf("loadTimeout", loadTimeout);
  if (typeof ttl !== "function")
    return [
      { signal, ttl },
      { ttlOf: undefined, timeoutMs },
    ];
  const ttlOf = (value: unknown): number | undefined => {
    const duration = ttl(value);
    return duration === undefined ? undefined : durationOf("what ttl returns", duration);
  };
  return [{ signal }, { ttlOf, timeoutMs }];
}
