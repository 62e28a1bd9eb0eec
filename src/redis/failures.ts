import type { RedisCommands } from "../clients/redis/commands.js";
import { backendFailure, StoreError } from "../store/contract/errors.js";
import { reasonOf } from "../support/reason.js";

/** As `TYPE` names them. */
export type RedisType = "string" | "hash" | "set" | "zset" | "list";

/** What a declaration says of its keys. */
export interface Expectation {
  readonly template: string;
  readonly type: RedisType;
}

export function wrongType({ template, type }: Expectation, found: string, cause?: unknown): StoreError {
  const message = `a key of ${template} holds a Redis ${found}, where a ${type} is declared`;
  return new StoreError("backend_failed", message, cause === undefined ? undefined : { cause });
}

/** The server's error does not say what the key holds, and it may have changed since. */
async function otherTypeAmong(redis: RedisCommands, keys: string[], type: RedisType): Promise<string> {
  const types = await Promise.all(keys.map((key) => redis.send("TYPE", key))).catch(() => []);
  return (types.find((found) => found !== type && found !== "none") ?? "value of another type") as string;
}

/** The error for what a client threw on a command for these keys. */
export async function failureOf(
  cause: unknown,
  redis: RedisCommands,
  expectation: Expectation,
  keys: string[],
): Promise<StoreError> {
  const { template, type } = expectation;
  // Before Redis 7, a script's error has the command's in its middle.
  const reason = reasonOf(cause);
  if (reason.includes("WRONGTYPE"))
    return wrongType(expectation, await otherTypeAmong(redis, keys, type), cause);
  if (/value is not (?:an integer|a float)/.test(reason)) {
    const message = `a key of ${template} holds text that Redis cannot increment`;
    return new StoreError("decode_failed", message, { cause });
  }
  if (/would overflow|would produce NaN|resulting score is not a number/.test(reason)) {
    const message = `the increment would take a value of ${template} out of Redis's range`;
    return new StoreError("invalid_value", message, { cause });
  }
  return backendFailure(`run a command on ${template}`, cause);
}
