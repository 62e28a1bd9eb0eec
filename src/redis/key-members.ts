import { scanKeys } from "../clients/redis/scan.js";
import { type Duration, type KeyOf, type KeySchema, planOf, type ValuesOf } from "../core/internal.js";
import { batchesOn } from "../store/backends/redis/batches.js";
import { type CallOptions, createCall } from "../store/call.js";
import { backendFailure, StoreError } from "../store/contract/errors.js";
import { type Selection, selectKeys, splitArguments } from "../store/selection.js";
import type { Collection } from "../store/types.js";
import { abortable, abortableItems, type Signal } from "../support/abort.js";
import { type AnySchema, type Binding, READ_OPTIONS } from "./binding.js";
import { type RedisType, wrongType } from "./failures.js";

/** What every structure but the lock can do with its keys. */
export interface KeyMembers<Schema extends KeySchema> {
  /** Redis deletes a hash, set or list when its last item goes. */
  readonly exists: (values: ValuesOf<Schema>, options?: CallOptions) => Promise<boolean>;
  /** True if the key existed. */
  readonly delete: (values: ValuesOf<Schema>, options?: CallOptions) => Promise<boolean>;
  /** The time left, or `undefined` for a key that is missing or never expires. */
  readonly ttlMs: (values: ValuesOf<Schema>, options?: CallOptions) => Promise<number | undefined>;
  /** Starts the TTL again: the schema's, unless you give one. True if the key exists. */
  readonly expire: (values: ValuesOf<Schema>, ttl?: Duration, options?: CallOptions) => Promise<boolean>;
  /** The schema's keys that have the given fields, leading or not, whatever their Redis type. */
  readonly keys: Collection<Schema, unknown>["keys"];
  /** Deletes what `keys` would list, and counts it. */
  readonly clear: Collection<Schema, unknown>["clear"];
}

/** Redis serves nobody else during a command, so each is kept short. */
export const KEYS_PER_COMMAND = 500;

/** Each is quick, and fails on a key of another type. */
const SIZE_COMMANDS: Readonly<Record<RedisType, string>> = {
  string: "STRLEN",
  hash: "HLEN",
  set: "SCARD",
  zset: "ZCARD",
  list: "LLEN",
};

const IF_TYPE_FITS = `
redis.call(ARGV[1], KEYS[1])
return redis.call(ARGV[2], KEYS[1], unpack(ARGV, 3))`;

export function sizeMember(binding: Binding): (values: unknown, options?: CallOptions) => Promise<number> {
  return (values, options) =>
    binding.reading(values, options, (call) => call.send(SIZE_COMMANDS[binding.declared.type]).then(Number));
}

async function* listKeys(
  { redis }: Binding,
  { prefix, includes }: Selection,
  signal: Signal,
): AsyncGenerator<KeyOf<AnySchema>> {
  try {
    for await (const key of scanKeys(redis, prefix, signal)) if (includes(key)) yield key as KeyOf<AnySchema>;
  } catch (cause) {
    throw backendFailure("list", cause);
  }
}

async function deleteSelected(binding: Binding, selection: Selection, signal: Signal): Promise<number> {
  const batches = batchesOn(binding.redis);
  const page: string[] = [];
  let count = 0;
  async function deletePage(): Promise<void> {
    signal?.throwIfAborted();
    count += page.length;
    await batches.delete(page.splice(0)).catch((cause: unknown) => {
      throw backendFailure("delete", cause);
    });
  }
  for await (const key of listKeys(binding, selection, signal)) {
    if (page.push(key) === KEYS_PER_COMMAND) await deletePage();
  }
  if (page.length) await deletePage();
  return count;
}

export function keyMembers(binding: Binding): KeyMembers<AnySchema> {
  const { schema, declared } = binding;
  const plan = planOf(schema);
  const sizeCommand = SIZE_COMMANDS[declared.type];
  return {
    exists: (values, options) =>
      binding.reading(values, options, async (call) => {
        const type = (await call.send("TYPE")) as string;
        if (type !== "none" && type !== declared.type) throw wrongType(declared, type);
        return type !== "none";
      }),

    delete: (values, options) =>
      binding.reading(
        values,
        options,
        async (call) => (await call.script(IF_TYPE_FITS, [sizeCommand, "DEL"])) === "1",
      ),

    ttlMs: (values, options) =>
      binding.reading(values, options, async (call) => {
        const [left] = await Promise.all([call.send("PTTL"), call.send(sizeCommand)]);
        return Number(left) < 0 ? undefined : Number(left);
      }),

    expire: (values, ttl, options) =>
      binding.reading(values, options, async (call) => {
        const { ttlMs } = createCall({ ttl }, call, undefined);
        if (ttlMs === undefined)
          throw new StoreError("invalid_value", `expire needs a ttl, since ${declared.template} has none`);
        return (await call.script(IF_TYPE_FITS, [sizeCommand, "PEXPIRE", String(ttlMs)])) === "1";
      }),

    async *keys(...args: unknown[]) {
      const [some, options] = splitArguments(plan, args);
      const { signal } = binding.settingsOf(options, READ_OPTIONS);
      yield* abortableItems(listKeys(binding, selectKeys(plan, some), signal), signal);
    },

    async clear(...args: unknown[]) {
      const [some, options] = splitArguments(plan, args);
      const { signal } = binding.settingsOf(options, ["signal", "force"]);
      const selection = selectKeys(plan, some);
      if (!plan.escape && options?.force !== true) {
        const message = `${declared.template} has escape: false and can match the keys of others, so clear needs { force: true }`;
        throw new StoreError("unsupported", message);
      }
      return abortable(deleteSelected(binding, selection, signal), signal);
    },
  };
}
