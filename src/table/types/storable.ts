// Finds the fields that would not come back from a table as they went in.
import type { List } from "../../core/internal.js";

export type Scalar = string | number | boolean | null | undefined;

/** What a codec may write. */
export type Storable = string | number | bigint | boolean | null | object;

/** Names what in `Value` a table cannot hold. `Depth` ends the search in a recursive type. */
export type Lost<Value, Depth extends 0[] = []> = Value extends Scalar | readonly Scalar[]
  ? never
  : unknown extends Value
    ? never
    : Value extends Date
      ? "a Date"
      : Value extends bigint
        ? "a bigint"
        : Value extends symbol
          ? "a symbol"
          : Value extends (...args: never) => unknown
            ? "a function"
            : Depth["length"] extends 16
              ? never
              : LostInObject<Value, [...Depth, 0]>;

export type LostInObject<Value, Depth extends 0[]> = Value extends readonly unknown[]
  ? Lost<Value[number], Depth>
  : Value extends { readonly [Symbol.toStringTag]: "Uint8Array" }
    ? "readUInt8" extends keyof Value
      ? "a Buffer"
      : never
    : Value extends ReadonlyMap<unknown, unknown>
      ? "a Map"
      : Value extends ReadonlySet<infer Member>
        ? [Member] extends [string] | [number] | [Uint8Array]
          ? never
          : "a Set that is not all strings, all numbers or all bytes"
        : Lost<Value[keyof Value], Depth> extends infer Inner
          ? "a function" extends Inner
            ? "an object with methods"
            : Inner
          : never;

/** The fields that need a codec. */
export type Unstorable<Item, Field = keyof Item> = Field extends keyof Item
  ? [Lost<Item[Field]>] extends [never]
    ? never
    : Field
  : never;

export type SuggestedCodec<Value> = [Value] extends [Date]
  ? "isoDate"
  : [Value] extends [bigint]
    ? "bigintNumber"
    : "{ encode, decode }";

export type NeedsCodec<Item, Field> = Field extends keyof Item & (string | number)
  ? `${Field} holds ${List<Lost<Item[Field]>>}, which would not come back from a table: give it a codec, as in attributes: { ${Field}: ${SuggestedCodec<Item[Field] & {}>} }`
  : "a field named by a symbol cannot be stored: leave it out of the type";
