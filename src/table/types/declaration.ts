// Checks the templates of an entity's indexes, and gathers all its templates into `Keys`.
import type { CheckedTemplate, AnySettings, Refusal } from "../../core/internal.js";
import type { Flat } from "./keys.js";

export type ExpectedIndex<Item, Index, Given extends AnySettings> = {
  [Part in keyof Index]: Part extends "pk" | "sk"
    ? Index[Part] extends string
      ? CheckedTemplate<Index[Part], Item, Given>
      : string
    : Refusal<`an index takes only pk and sk: correct or drop ${Part & string}`>;
};

export type ExpectedIndexes<Item, Indexes, Given extends AnySettings> = {
  [Name in keyof Indexes]: Indexes[Name] extends { pk: unknown }
    ? ExpectedIndex<Item, Indexes[Name], Given>
    : Refusal<`the index ${Name & string} has no pk: write its templates as { pk, sk }, where sk is optional`>;
};

export type CheckedIndexes<Item, Indexes, Given extends AnySettings> = [Indexes] extends [
  ExpectedIndexes<Item, Indexes, Given>,
]
  ? Indexes
  : NoInfer<ExpectedIndexes<Item, Indexes, Given>>;

export type Writable<Indexes> = {
  -readonly [Name in keyof Indexes]: { -readonly [Part in keyof Indexes[Name]]: Indexes[Name][Part] };
} & {};

/** Spelt out for each case, so that it prints as one would write it. */
export type KeysOf<Pk, Sk, Indexes> = [Indexes] extends [never]
  ? [Sk] extends [never]
    ? { pk: Pk }
    : { pk: Pk; sk: Sk }
  : [Sk] extends [never]
    ? { pk: Pk; indexes: Writable<Indexes> }
    : { pk: Pk; sk: Sk; indexes: Writable<Indexes> };

export type WithSettings<Keys, Kinds, Escape> = [keyof Kinds] extends [never]
  ? [Escape] extends [true]
    ? Keys
    : Flat<Keys & { escape: Escape }>
  : Flat<Keys & { kinds: Kinds } & ([Escape] extends [true] ? unknown : { escape: Escape })>;

/** Refuses each of the names that is no field. */
export type OnlyFields<Item, Named extends PropertyKey> = {
  [Field in Named]?: Field extends keyof Item
    ? unknown
    : Refusal<`${Field & string} is not a field: attributes takes the field's own name, and gives the stored one`>;
};
