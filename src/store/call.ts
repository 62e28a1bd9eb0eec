import { type Duration, DURATION_ADVICE, isObject, parseDuration } from "../core/internal.js";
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

/** A misspelt option would otherwise be a silent default, such as an entry that never expires. */
export function checkOptionNames(options: unknown, known: readonly string[]): void {
  if (!isObject(options))
    throw new StoreError("invalid_value", `the options must be an object, with any of ${known.join(", ")}`);
  const stranger = Object.keys(options).find((name) => !known.includes(name));
  if (stranger !== undefined)
    throw new StoreError("invalid_value", `${stranger} is not an option: use ${known.join(", ")}`);
}

export function createCall(
  options: WriteOptions | undefined,
  { ttlMs, fingerprint }: CallDefaults,
  depth: number,
): Call {
  if (options === undefined) return { signal: undefined, ttlMs, fingerprint, depth };
  checkOptionNames(options, ["signal", "ttl", "force"]);
  const { signal, ttl } = options;
  if (signal !== undefined && typeof signal?.throwIfAborted !== "function") {
    throw new StoreError("invalid_value", "signal must be an AbortSignal");
  }
  signal?.throwIfAborted();
  return { signal, ttlMs: ttl === undefined ? ttlMs : durationOf("ttl", ttl), fingerprint, depth };
}
