// Checks the templates of an entity's indexes, and gathers all its templates into `Keys`.
import type { CheckedTemplate, NoSettings, Refusal } from "../../core/internal.js";

export type ExpectedIndex<Item, Index> = {
  [Part in keyof Index]: Part extends "pk" | "sk"
    ? Index[Part] extends string
      ? CheckedTemplate<Index[Part], Item, NoSettings>
      : string
    : Refusal<`an index takes only pk and sk: correct or drop ${Part & string}`>;
};

export type ExpectedIndexes<Item, Indexes> = {
  [Name in keyof Indexes]: Indexes[Name] extends { pk: unknown }
    ? ExpectedIndex<Item, Indexes[Name]>
    : Refusal<`the index ${Name & string} has no pk: write its templates as { pk, sk }, where sk is optional`>;
};

export type CheckedIndexes<Item, Indexes> = [Indexes] extends [ExpectedIndexes<Item, Indexes>]
  ? Indexes
  : NoInfer<ExpectedIndexes<Item, Indexes>>;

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

/** Refuses each of the names that is no field. */
export type OnlyFields<Item, Named extends PropertyKey> = {
  [Field in Named]?: Field extends keyof Item
    ? unknown
    : Refusal<`${Field & string} is not a field: attributes takes the field's own name, and gives the stored one`>;
};
