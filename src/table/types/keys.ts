// Which of an item's fields its templates use.
import type { CheckedValues, NoSettings } from "../../core/internal.js";

export type AnyTemplates = { pk: string; sk?: string | undefined };
export type AnyKeys = { pk: string; sk?: string | undefined; indexes?: object | undefined };

/** Empty for a constant, and for a refused template, so that a mistake is reported only once. */
export type Uses<Item, Template extends string> =
  CheckedValues<Template, Item, NoSettings> extends infer Values
    ? void extends Values
      ? {}
      : Values
    : never;

export type SortUses<Item, Keys> = Keys extends { sk: infer Sk extends string } ? Uses<Item, Sk> : {};

/** One plain object, which is how a message then prints it. */
export type Flat<Values> = { [Field in keyof Values]: Values[Field] } & {};

export type KeyFields<Item, Keys extends AnyTemplates> = Flat<Uses<Item, Keys["pk"]> & SortUses<Item, Keys>>;

export type IndexesOf<Keys> = Keys extends { indexes: infer Indexes } ? Indexes : {};

/** The names of the indexes whose keys use `Field`. */
export type IndexesUsing<Item, Indexes, Field, Name = keyof Indexes> = Name extends keyof Indexes
  ? Indexes[Name] extends infer Templates extends AnyTemplates
    ? Field extends keyof KeyFields<Item, Templates>
      ? Name
      : never
    : never
  : never;
