import { bytesOf } from "../../clients/redis/bytes.js";
import type { Reply } from "../../clients/redis/replies.js";
import { isObject, LONE_SURROGATE, typeName } from "../../core/internal.js";
import { checkedValue } from "../../store/backends/redis/limits.js";
import { StoreError, toStoreError } from "../../store/contract/errors.js";
import { isThenable } from "../../store/value-codec.js";
import { andThen, type Eventually } from "../eventually.js";
import { jsonKindOf, settledMember, withSortedProperties } from "./json.js";
import { NAMED_CODECS, type NamedCodec } from "./named.js";
import type { RedisCodec } from "./types.js";

/** A codec whose failures are `StoreError`s. They name the place and never the value, which may be private. */
export interface CheckedCodec {
  readonly write: (value: unknown) => Eventually<string>;
  /** `undefined` only for a reply that is `null`. */
  readonly read: (reply: Reply) => Eventually<unknown>;
}

// Shorter text cannot reach Redis's limit, so its bytes need no counting.
const MAY_BE_TOO_LARGE = 2 ** 27;

export function checkedText(text: unknown, subject: string): string {
  if (typeof text !== "string")
    throw new StoreError("invalid_value", `${subject} must be a string, not this ${typeName(text)}`);
  // UTF-8 has no form for one, so it would come back as U+FFFD.
  if (LONE_SURROGATE.test(text))
    throw new StoreError("invalid_value", `${subject} cannot hold a lone surrogate`);
  if (text.length > MAY_BE_TOO_LARGE) checkedValue(bytesOf(text));
  return text;
}

function fromNamed({ expected, write, read }: NamedCodec, subject: string): CheckedCodec {
  return {
    write(value) {
      const text = write(value);
      if (text !== undefined) return checkedText(text, subject);
      throw new StoreError("invalid_value", `${subject} must be ${expected}, not this ${typeName(value)}`);
    },
    read(reply) {
      if (reply === null) return undefined;
      const value = read(reply as string);
      if (value !== undefined) return value;
      throw new StoreError("decode_failed", `${subject} is stored as text that is not ${expected}`);
    },
  };
}

function attempt<Result>(
  work: () => Eventually<Result>,
  code: "invalid_value" | "decode_failed",
  message: string,
): Eventually<Result> {
  const fail = (cause: unknown): never => {
    throw toStoreError(code, message, cause);
  };
  try {
    const result = work();
    return isThenable(result) ? (result as Promise<Result>).then(undefined, fail) : result;
  } catch (cause) {
    return fail(cause);
  }
}

function fromFunctions(codec: RedisCodec<unknown>, subject: string): CheckedCodec {
  const unwritable = `${subject} could not be encoded`;
  const unreadable = `${subject} is stored as text that could not be decoded`;
  const written = `what the codec writes for ${subject}`;
  const expectText = (text: unknown): string => checkedText(text, written);
  const expectValue = (value: unknown): unknown => {
    if (value !== undefined) return value;
    throw new StoreError("decode_failed", `the codec read ${subject} as undefined, which means a miss`);
  };
  return {
    write(value) {
      if (value === undefined)
        throw new StoreError("invalid_value", `${subject} cannot be undefined, which means a miss`);
      const text = attempt(() => codec.write(value), "invalid_value", unwritable);
      return andThen(text, expectText);
    },
    read(reply) {
      if (reply === null) return undefined;
      const value = attempt(() => codec.read(reply as string), "decode_failed", unreadable);
      return andThen(value, expectValue);
    },
  };
}

/** `subject` is what messages call a value, as in "a member of tags:<id>". */
export function checkedCodec(codec: unknown, subject: string): CheckedCodec {
  if (typeof codec === "string" && Object.hasOwn(NAMED_CODECS, codec))
    return fromNamed(NAMED_CODECS[codec as keyof typeof NAMED_CODECS], subject);
  if (isObject(codec) && typeof codec.write === "function" && typeof codec.read === "function")
    return fromFunctions(codec as unknown as RedisCodec<unknown>, subject);
  const names = Object.keys(NAMED_CODECS).map((name) => `"${name}"`);
  throw new StoreError(
    "invalid_value",
    `the codec for ${subject} must be ${names.join(", ")}, jsonOf() or { write, read }`,
  );
}

/** Redis compares members by their text, so equal values must be written alike. */
export function memberCodec(codec: unknown, subject: string): CheckedCodec {
  const { write, read } = checkedCodec(codec, subject);
  const kind = jsonKindOf(codec);
  if (!kind) return { write, read };
  const normalize =
    kind === "plain"
      ? withSortedProperties
      : (json: string) => settledMember(withSortedProperties(json), read);
  return { write: (value) => andThen(write(value), normalize), read };
}
