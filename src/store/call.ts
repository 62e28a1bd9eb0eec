import { type Duration, DURATION_ADVICE, parseDuration } from "../core/internal.js";
import { checkOptionNames, checkSignal, type OptionErrors } from "../support/options.js";
import { StoreError } from "./contract/errors.js";

/** The last argument of every operation. */
export interface CallOptions {
  /** Rejects the operation with the signal's reason. A write that was already sent may still land. */
  signal?: AbortSignal | undefined;
}

/** The last argument of a write. */
export interface WriteOptions extends CallOptions {
  /** How long the entry lives. In a collection it takes the place of the schema's TTL. */
  ttl?: Duration | undefined;
}

/** What all of a collection's calls have in common. */
export interface CallDefaults {
  readonly ttlMs: number | undefined;
  readonly fingerprint?: string | undefined;
}

/** One operation's settings. It serves as the backend's options too. */
export interface Call extends CallDefaults {
  readonly signal: AbortSignal | undefined;
  /** How many hooks, each calling the store, led to this call. */
  readonly depth: number;
}

export function durationOf(name: string, duration: unknown): number {
  const milliseconds = parseDuration(duration);
  if (milliseconds === undefined) throw new StoreError("invalid_value", `${name} must be ${DURATION_ADVICE}`);
  return milliseconds;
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
  depth: number,
): Call {
  if (options === undefined) return { signal: undefined, ttlMs, fingerprint, depth };
  checkStoreOptions(options, ["signal", "ttl", "force"]);
  const { signal, ttl } = options;
  checkSignal(signal, OPTION_ERRORS.fail);
  return { signal, ttlMs: ttl === undefined ? ttlMs : durationOf("ttl", ttl), fingerprint, depth };
}
