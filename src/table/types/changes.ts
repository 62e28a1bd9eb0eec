// What an update may do to each field. A change that is not allowed takes a sentence.
import type { List, Refusal } from "../../core/internal.js";
import type { AnyKeys, IndexesOf, IndexesUsing, KeyFields } from "./keys.js";

export type InKey<Field> =
  Refusal<`${Field & string} is part of the key, so an update cannot change it: put a new item and remove this one`>;

/** An index key is built before the call, so it needs the field's whole new value. */
export type Relative<Item, Keys extends AnyKeys, Field, Operand> = Field extends keyof KeyFields<Item, Keys>
  ? InKey<Field>
  : [IndexesUsing<Item, IndexesOf<Keys>, Field>] extends [never]
    ? Operand
    : Refusal<`${Field & string} is part of the key of the index ${List<IndexesUsing<Item, IndexesOf<Keys>, Field>>}, which needs its whole value: use set`>;

export type Addend<Value, Field> = [Value] extends [number]
  ? number
  : [Value] extends [bigint]
    ? bigint
    : [Value] extends [ReadonlySet<infer Member>]
      ? ReadonlySet<Member>
      : Refusal<`add needs a number, a bigint or a Set, and ${Field & string} is not one: use ${[Value] extends [readonly unknown[]] ? "append" : "set"}`>;

export type Appended<Value, Field> = [Value] extends [readonly (infer Element)[]]
  ? Element[] extends Value
    ? readonly Element[]
    : Refusal<`${Field & string} is a tuple, which append could leave with another shape: use set`>
  : Refusal<`append needs an array, and ${Field & string} is not one: use ${[Value] extends [ReadonlySet<unknown>] ? "add" : "set"}`>;

export type OptionalFields<Item, Field = keyof Item> = Field extends keyof Item
  ? undefined extends Item[Field]
    ? Field
    : never
  : never;

export type NoSuchField<Field, Optional> =
  Refusal<`${string extends Field ? "a string may be no field: write the list in place or as const" : `${Field & string} is not a field: correct it`}; ${[Optional] extends [never] ? "the type has no optional fields" : `the optional fields are ${List<Optional>}`}`>;

export type Removable<Item, Keys extends AnyKeys, Field> = Field extends keyof Item
  ? Field extends keyof KeyFields<Item, Keys>
    ? InKey<Field>
    : undefined extends Item[Field]
      ? Field
      : Refusal<`${Field & string} is required, so it cannot be removed: make it optional, or set another value`>
  : NoSuchField<Field, OptionalFields<Item>>;

export type Changes<Item, Keys extends AnyKeys, Removed> = {
  /** New values. */
  set?: { [Field in keyof Item]?: Field extends keyof KeyFields<Item, Keys> ? InKey<Field> : Item[Field] };
  /** Amounts to add to numbers, and members to add to Sets. */
  add?: { [Field in keyof Item]?: Relative<Item, Keys, Field, Addend<Item[Field] & {}, Field>> };
  /** Elements to put at the end of arrays. */
  append?: { [Field in keyof Item]?: Relative<Item, Keys, Field, Appended<Item[Field] & {}, Field>> };
  /** Optional fields to leave out. */
  remove?: readonly Removable<Item, Keys, Removed>[];
};
