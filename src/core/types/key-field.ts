export type Tag<Name extends string> = `~keyField:${Name}`;
export type Tagged<Name extends string> = { readonly [Key in Tag<Name> | "~keyField"]?: true };

/** Accepts nearly every type but a `KeyField`, so one comparison can clear all of an object's fields. */
export type SurelyUntagged = { "~keyField"?: never; constructor: unknown } | null | undefined;

/**
 * The type of a field under `@keyField`. It tells the compiler the name that the decorator tells the
 * run time. A plain `Value` is assignable to it.
 *
 * @example
 * ```ts
 * import { keyField, type KeyField } from "keyschema";
 *
 * class Product {
 *   @keyField("product_id") id: KeyField<number, "product_id"> = 456;
 * }
 * ```
 */
export type KeyField<Value, Name extends string> = (Value & Tagged<Name>) | Extract<Value, null | undefined>;

/** The name in a `KeyField` type, or `never`. */
export type TagOf<Value> = Value extends unknown
  ? string extends keyof Value
    ? never
    : NameIn<keyof Value & Tag<string>>
  : never;

export type NameIn<Key> = Key extends Tag<infer Name> ? Name : never;

export type Untagged<Value> = [TagOf<Value>] extends [never]
  ? Value
  : Value extends infer Plain & Tagged<TagOf<Value>>
    ? Plain
    : Value;

/** What `fieldsOf` would give, as the tags tell it. */
export type TaggedFields<Source> = { -readonly [Field in keyof Source as TagOf<Source[Field]>]-?: Field };

export type DecoratedValue<Target, Context> = Context extends { access: { get(object: never): infer Value } }
  ? Value
  : Context extends keyof Target
    ? Target[Context]
    : never;

export type Agreement<Context, Name extends string, Tagged extends string> = [Tagged] extends [never]
  ? Context
  : [Name] extends [Tagged]
    ? Context
    : `@keyField says ${Name} but the KeyField type says ${Tagged}: give both the same name`;

/** One signature for standard and legacy decorators, so that a mistake is never "no overload matches". */
export type KeyFieldDecorator<Name extends string> = <Target, const Context>(
  target: Target,
  context: Agreement<Context, Name, TagOf<DecoratedValue<Target, Context>>>,
  descriptor?: unknown,
) => void;
