/**
 * Turns a value into the text that Redis holds, and back. Either function may be async, or throw to refuse.
 *
 * @example
 * ```ts
 * import { schema } from "keyschema";
 * import { redisValue, type RedisCodec } from "keyschema/redis";
 *
 * const url: RedisCodec<URL> = { write: (url) => url.href, read: (text) => new URL(text) };
 * export const Homepage = redisValue(schema("homepage:<id:int>"), url);
 * ```
 */
export interface RedisCodec<Output, Input = Output> {
  readonly write: (value: Input) => string | PromiseLike<string>;
  readonly read: (text: string) => Output | PromiseLike<Output>;
}

export type NamedTypes = { text: string; int: number; number: number; bigint: bigint; bool: boolean };

/** The tuple hides this alias, so that a compile error lists the choices. */
export type AnyCodec = ["text" | "int" | "number" | "bigint" | "bool" | RedisCodec<unknown, never>][0];

export type OutputOf<Codec> =
  Codec extends RedisCodec<infer Output, never> ? Output : NamedTypes[Codec & keyof NamedTypes];

export type InputOf<Codec> =
  Codec extends RedisCodec<unknown, infer Input> ? Input : NamedTypes[Codec & keyof NamedTypes];
