import type { Duration, KeySchema, ValuesOf } from "../../core/internal.js";
import { type CallOptions, createCall, timeoutOf } from "../../store/call.js";
import { StoreError } from "../../store/contract/errors.js";
import { expectFunction } from "../../store/hook-options.js";
import { abortable } from "../../support/abort.js";
import { type AnySchema, type Binding, READ_OPTIONS, WRITE_OPTIONS } from "../binding.js";
import { declare, describe, type RedisDeclaration } from "../declaration.js";
import { LockError } from "./error.js";
import { runHolding } from "./keeper.js";
import { Lease, type Refused } from "./lease.js";

/** `Symbol.asyncDispose`, where the user's tsconfig declares it. */
type AsyncDispose = SymbolConstructor extends { readonly asyncDispose: infer Key extends symbol }
  ? Key
  : never;

type LockOptions = CallOptions & {
  /** How long to keep trying. By default there is one try. */
  wait?: Duration | undefined;
  /** How long the lock lives without an extension, in place of the schema's TTL. */
  ttl?: Duration | undefined;
};

/**
 * A lock that was acquired. It is not extended for you, and `await using` releases it.
 *
 * @example
 * ```ts no-run
 * import type { RedisLockHandle } from "keyschema/redis";
 *
 * export async function keep(lock: RedisLockHandle) {
 *   if (!(await lock.extend("1m"))) throw new Error("the lock has expired");
 * }
 * ```
 */
export interface RedisLockHandle extends Readonly<Record<AsyncDispose, () => Promise<void>>> {
  /** False if the lock was no longer this handle's. Another holder's is left alone. */
  readonly release: (options?: CallOptions) => Promise<boolean>;
  /** Starts the TTL again: the one it was acquired with, unless you give one. False as for `release`. */
  readonly extend: (ttl?: Duration, options?: CallOptions) => Promise<boolean>;
}

/**
 * A `redisLock` on a client.
 *
 * @example
 * ```ts no-run
 * import { schema } from "keyschema";
 * import type { RedisLock } from "keyschema/redis";
 *
 * const jobKey = schema("lock:<job>", { ttl: "30s" });
 * export const claim = (locks: RedisLock<typeof jobKey>, job: string) => locks.acquire({ job });
 * ```
 */
export interface RedisLock<Schema extends KeySchema> {
  /** `undefined` if another holds the lock, or if it expired before the reply arrived. */
  readonly acquire: (values: ValuesOf<Schema>, options?: LockOptions) => Promise<RedisLockHandle | undefined>;
  /**
   * Holds and extends the lock until `work` ends, and only then settles. The work's `signal` aborts if the lock
   * is lost, or if yours does. Rejects with a `LockError` if the lock is `busy` or was `lost`.
   */
  readonly run: <Result>(
    values: ValuesOf<Schema>,
    work: (context: { signal: AbortSignal }) => Result | PromiseLike<Result>,
    options?: LockOptions,
  ) => Promise<Result>;
}

const LOCK_OPTIONS = [...WRITE_OPTIONS, "wait"];

function handleOf(binding: Binding, lease: Lease): RedisLockHandle {
  return {
    async release(options) {
      const { signal } = binding.settingsOf(options, READ_OPTIONS);
      return abortable(lease.release(), signal);
    },
    async extend(ttl, options) {
      const { signal } = binding.settingsOf(options, READ_OPTIONS);
      return abortable(lease.extend(createCall({ ttl }, lease, undefined).ttlMs), signal);
    },
    async [Symbol.asyncDispose ?? Symbol.for("Symbol.asyncDispose")]() {
      await lease.release();
    },
  };
}

function bindLock(binding: Binding): RedisLock<AnySchema> {
  const { template } = binding.declared;

  async function leaseFor(values: unknown, options: LockOptions | undefined): Promise<Lease | Refused> {
    const call = binding.begin(values, options, LOCK_OPTIONS);
    const lease = new Lease(call);
    const outcome = await lease.acquire(timeoutOf("wait", options?.wait) ?? 0, call.signal);
    return outcome === "held" ? lease : outcome;
  }

  return {
    async acquire(values, options) {
      const lease = await leaseFor(values, options);
      return lease instanceof Lease ? handleOf(binding, lease) : undefined;
    },
    async run(values, work, options) {
      expectFunction("work", work);
      const lease = await leaseFor(values, options);
      if (lease === "busy") throw new LockError("busy", `the lock ${template} is held by another`);
      if (lease === "lost")
        throw new LockError("lost", `the lock ${template} expired before Redis's reply arrived`);
      return runHolding(lease, template, work, options?.signal);
    },
  };
}

/**
 * Declares a lock that only its holder can release. The schema's TTL frees it if the holder dies.
 * It is a lock on one Redis, not a consensus: a failover or a restart can give it to two holders.
 *
 * @example
 * ```ts no-run
 * import { Redis } from "ioredis";
 * import { schema } from "keyschema";
 * import { redisLock } from "keyschema/redis";
 *
 * const locks = redisLock(schema("lock:<job>", { ttl: "30s" })).on(new Redis());
 * await locks.run({ job: "report" }, async ({ signal }) => {
 *   await fetch("https://example.com/report", { method: "POST", signal });
 * });
 * ```
 */
export function redisLock<Schema extends KeySchema<string, never, number>, TtlMs = number>(
  schema:
    // Without `strict`, `undefined` passes for a number, so the constraint alone would accept it.
    | ([TtlMs] extends [undefined] ? never : Schema & { readonly ttlMs: TtlMs })
    | "a lock's schema needs a ttl, which frees the lock if its holder dies",
): RedisDeclaration<Schema, RedisLock<Schema>> {
  const declared = describe(schema, { type: "string" });
  if ((schema as KeySchema).ttlMs === undefined) {
    const message = `the lock ${declared.template} needs a ttl, which frees it if its holder dies`;
    throw new StoreError("invalid_value", message);
  }
  return declare(schema as Schema, declared, bindLock);
}
