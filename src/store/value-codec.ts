import type { StandardSchemaV1 } from "@standard-schema/spec";
import { isObject, typeName } from "../core/internal.js";
import { copyBytes } from "../support/bytes.js";
import { mapConcurrently } from "../support/concurrently.js";
import type { Encoder } from "./contract/encoder.js";
import { StoreError, toStoreError } from "./contract/errors.js";
import { asValidation } from "./validating.js";

type Eventually<Value> = Value | Promise<Value>;

/** From the caller's values to bytes and back. It stays synchronous where it can, which saves an `await`. */
export interface ValueCodec {
  readonly toBytes: (value: unknown) => Eventually<Uint8Array>;
  readonly fromBytes: (bytes: Uint8Array) => unknown;
}

export function isThenable(value: unknown): value is Promise<unknown> {
  return isObject(value) && typeof value.then === "function";
}

/** Calls a user's function, sync or async, and passes its result or its failure on. */
function withHandlers<Input, Output, Result>(
  call: (input: Input) => Eventually<Output>,
  onResult: (output: Output) => Result,
  onFailure: (cause: unknown) => never,
): (input: Input) => Eventually<Result> {
  return (input) => {
    let output;
    try {
      output = call(input);
    } catch (cause) {
      onFailure(cause);
    }
    return isThenable(output) ? output.then(onResult, onFailure) : onResult(output);
  };
}

function failWith(code: "invalid_value" | "decode_failed", message: string): (cause: unknown) => never {
  return (cause) => {
    throw toStoreError(code, message, cause);
  };
}

function expectBytes(what: string): (bytes: unknown) => Uint8Array {
  return (bytes) => {
    if (bytes instanceof Uint8Array || typeName(bytes) === "Uint8Array") return bytes as Uint8Array;
    throw new StoreError("invalid_value", `${what} must be a Uint8Array, not this ${typeName(bytes)}`);
  };
}

export const rawCodec: ValueCodec = {
  toBytes: expectBytes("a raw value"),
  // A backend may give a Buffer, or a view into memory that holds other things.
  fromBytes: (bytes) => new Uint8Array(bytes),
};

export function encoderCodec(encoder: Encoder): ValueCodec {
  const encode = (value: unknown): Eventually<Uint8Array> => {
    if (value !== undefined) return encoder.encode(value);
    throw new StoreError(
      "invalid_value",
      "undefined cannot be stored, since it means a miss: store null, or delete the key",
    );
  };
  const expectValue = (value: unknown): unknown => {
    if (value !== undefined) return value;
    throw new StoreError("decode_failed", "the encoder decoded the stored bytes as undefined");
  };
  return {
    toBytes: withHandlers(
      encode,
      expectBytes("what the encoder returns"),
      failWith("invalid_value", "the value could not be encoded"),
    ),
    fromBytes: withHandlers(
      (bytes) => encoder.decode(bytes),
      expectValue,
      failWith("decode_failed", "the stored bytes could not be decoded"),
    ),
  };
}

function issuePathOf({ path = [] }: StandardSchemaV1.Issue): string {
  return path.map((step) => String(isObject(step) ? step.key : step)).join(".") || "its root";
}

function validation(
  validator: StandardSchemaV1,
  code: "invalid_value" | "decode_failed",
  subject: string,
): (value: unknown) => unknown {
  const unwrap = (result: StandardSchemaV1.Result<unknown>): unknown => {
    if (!result.issues) return result.value;
    // A validator's own messages may quote the value, so they stay in the cause.
    const places = [...new Set(result.issues.map(issuePathOf))].slice(0, 10).join(", ");
    throw new StoreError(code, `${subject} fails validation at ${places}`, { cause: result.issues });
  };
  return withHandlers(
    (value) => validator["~standard"].validate(value),
    unwrap,
    failWith(code, `the validator threw on ${subject}`),
  );
}

function andThen<Value, Result>(
  value: Eventually<Value>,
  next: (value: Value) => Eventually<Result>,
): Eventually<Result> {
  return isThenable(value) ? value.then(next) : next(value);
}

/**
 * Stores the validator's input and returns its output, so that a transform applies once. A write is read
 * back first, since encoding can change a value, as it turns a class instance into a plain object.
 */
export function validatedCodec({ toBytes, fromBytes }: ValueCodec, validator: StandardSchemaV1): ValueCodec {
  if (typeof validator?.["~standard"]?.validate !== "function") {
    throw new StoreError(
      "invalid_value",
      "of takes a Standard Schema, such as one from Zod, Valibot or ArkType, or no argument",
    );
  }
  const checkInput = asValidation(validation(validator, "invalid_value", "the value"));
  const checkStored = validation(validator, "decode_failed", "the stored value");
  const checkStoredForm = asValidation(
    validation(validator, "invalid_value", "what a read of the value would give"),
  );
  const readBack = withHandlers(
    fromBytes,
    (value) => value,
    (cause) => {
      const message = "the value could never be read back: the encoder cannot decode what it wrote";
      throw new StoreError("invalid_value", message, { cause });
    },
  );
  // The decoder gets a copy, as it does from a backend, and may change it.
  const ifReadable = (bytes: Uint8Array): Eventually<Uint8Array> =>
    andThen(andThen(readBack(copyBytes(bytes)), checkStoredForm), () => bytes);
  return {
    toBytes: (value) => andThen(checkInput(value), () => andThen(toBytes(value), ifReadable)),
    fromBytes: (bytes) => andThen(fromBytes(bytes), checkStored),
  };
}

/** Maps at once where `convert` is synchronous, and otherwise a few at a time. */
export async function mapEventually<Item, Result>(
  items: readonly Item[],
  convert: (item: Item) => Result | Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const item of items) {
    const result = convert(item);
    if (isThenable(result)) {
      results.push(await result);
      return results.concat(
        await mapConcurrently(items.slice(results.length), async (rest) => convert(rest)),
      );
    }
    results.push(result);
  }
  return results;
}
