import { type RedisClient, redisCommands } from "../clients/redis/adapt.js";
import type { RedisCommands } from "../clients/redis/commands.js";
import { isSchema, type KeySchema, typeName } from "../core/internal.js";
import { checkStoreOptions } from "../store/call.js";
import { StoreError } from "../store/contract/errors.js";
import { type AnySchema, Binding } from "./binding.js";
import type { Declared } from "./call.js";
import type { RedisType } from "./failures.js";

/**
 * A schema tied to a Redis type. It needs no connection, so it can stand beside your keys.
 *
 * @example
 * ```ts
 * import { schema } from "keyschema";
 * import { redisCounter, type RedisCounter, type RedisDeclaration } from "keyschema/redis";
 *
 * const viewsKey = schema("views:<page>");
 * const Views: RedisDeclaration<typeof viewsKey, RedisCounter<typeof viewsKey>> = redisCounter(viewsKey);
 * Views.schema.build({ page: "home" }); // "views:home"
 * ```
 */
export interface RedisDeclaration<Schema extends KeySchema, Structure> {
  /** Builds the key for any other command, which you send with the client itself. */
  readonly schema: Schema;
  /** The structure on your client, which stays yours to close. Its functions work detached. */
  readonly on: (client: RedisClient) => Structure;
}

export type ExpiryOptions = {
  /** Whether the TTL runs from the key's creation or from its last write. */
  expiry?: "creation" | "write" | undefined;
};

// One adapter for each client, so that calls on different structures share an Upstash request.
const adapters = new WeakMap<RedisClient, RedisCommands>();

function adapterOf(client: RedisClient): RedisCommands {
  let redis = adapters.get(client);
  if (!redis) adapters.set(client, (redis = redisCommands(client, "on")));
  return redis;
}

interface Description {
  type: RedisType;
  options?: ExpiryOptions | undefined;
  /** Beside `expiry`. */
  otherOptions?: readonly string[];
  defaultExpiry?: Declared["expiry"];
}

export function describe(
  schema: unknown,
  { type, options = {}, otherOptions = [], defaultExpiry = "write" }: Description,
): Declared {
  if (!isSchema(schema)) {
    const message = `a Redis structure takes a schema, such as schema("user:<id>"), not this ${typeName(schema)}`;
    throw new StoreError("invalid_value", message);
  }
  checkStoreOptions(options, ["expiry", ...otherOptions]);
  const { expiry = defaultExpiry } = options;
  if (expiry !== "creation" && expiry !== "write")
    throw new StoreError("invalid_value", 'expiry must be "creation" or "write"');
  return { template: schema.template, type, expiry };
}

/** `bind` is checked against the structure's type for any schema and value, which the caller then narrows. */
export function declare<Schema extends KeySchema, Structure>(
  schema: Schema,
  declared: Declared,
  bind: (binding: Binding) => object,
): RedisDeclaration<Schema, Structure> {
  const on = (client: RedisClient): Structure =>
    bind(new Binding(adapterOf(client), schema as KeySchema as AnySchema, declared)) as Structure;
  return Object.freeze({ schema, on });
}
