// Checks the templates of an entity's indexes, and gathers all its templates into `Keys`.
import type { CheckedTemplate, NoSettings } from "../../core/types/verdict.js";

type ExpectedIndexes<Item, Indexes> = {
  [Name in keyof Indexes]: {
    [Part in keyof Indexes[Name]]: Part extends "pk" | "sk"
      ? CheckedTemplate<Indexes[Name][Part] & string, Item, NoSettings>
      : `an index takes only pk and sk: correct or drop ${Part & string}`;
  };
};

export type CheckedIndexes<Item, Indexes> = [Indexes] extends [ExpectedIndexes<Item, Indexes>]
  ? Indexes
  : NoInfer<ExpectedIndexes<Item, Indexes>>;

type Writable<Indexes> = {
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
