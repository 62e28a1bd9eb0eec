// The tests that a condition can make of one field. One that does not suit the field takes a sentence.
import type { Refusal } from "../../core/internal.js";

export type Unordered = boolean | readonly unknown[] | ReadonlySet<unknown>;

// Other types pass, since a codec may store them as text or as numbers.
export type Ordered<Value, Operand> = [Value & {}] extends [Unordered]
  ? Refusal<"a boolean, an array or a Set has no order: test it with eq, ne, contains or exists">
  : Operand;

export type Prefix<Value> = [Value & {}] extends [Unordered | number | bigint]
  ? Refusal<"beginsWith needs a field that is stored as a string: use another test, such as between or contains">
  : string;

export type PartOf<Value> = Value extends string
  ? string
  : Value extends readonly (infer Element)[] | ReadonlySet<infer Element>
    ? Element
    : never;

export type ContainsOperand<Value> = [PartOf<Value>] extends [never]
  ? Refusal<"contains needs a string, an array or a Set: use another test, such as eq or in">
  : PartOf<Value>;

export type FieldTests<Value> = {
  /** The field equals this. */
  eq?: Value;
  /** The field differs from this, or is missing. */
  ne?: Value;
  lt?: Ordered<Value, Value & {}>;
  lte?: Ordered<Value, Value & {}>;
  gt?: Ordered<Value, Value & {}>;
  gte?: Ordered<Value, Value & {}>;
  /** The least and the greatest value, both included. */
  between?: Ordered<Value, readonly [least: Value & {}, greatest: Value & {}]>;
  /** The field equals one of these. */
  in?: readonly Value[];
  /** The stored text starts with this. */
  beginsWith?: Prefix<Value>;
  /** A substring of a string, or an element of an array or a Set. */
  contains?: ContainsOperand<Value>;
  /** Whether the item has the field. */
  exists?: boolean;
};
