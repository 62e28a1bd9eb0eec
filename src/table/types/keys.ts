// Which of an item's fields its templates use.
import type { CheckedValues, NoSettings, Settings } from "../../core/internal.js";

export type AnyTemplates = { pk: string; sk?: string | undefined };
export type AnyKeys = { pk: string; sk?: string | undefined; indexes?: object | undefined };

export type KindsOf<Keys> = Keys extends { kinds: infer Kinds } ? Kinds : {};

/** The entity's `kinds` and `escape`, which `Keys` has only if they were given. */
export type SettingsOf<Keys> = Keys extends { kinds: unknown } | { escape: unknown }
  ? Settings<{}, KindsOf<Keys>, keyof KindsOf<Keys>, Keys extends { escape: infer Escape } ? Escape : true>
  : NoSettings;

/** Empty for a constant, and for a refused template, so that a mistake is reported only once. */
export type Uses<Item, Template extends string, Keys> =
  CheckedValues<Template, Item, SettingsOf<Keys>> extends infer Values
    ? void extends Values
      ? {}
      : Values
    : never;

export type SortUses<Item, Keys> = Keys extends { sk: infer Sk extends string } ? Uses<Item, Sk, Keys> : {};

/** One plain object, which is how a message then prints it. */
export type Flat<Values> = { [Field in keyof Values]: Values[Field] } & {};

export type KeyFields<Item, Keys extends AnyTemplates> = Flat<
  Uses<Item, Keys["pk"], Keys> & SortUses<Item, Keys>
>;

/** Each index's templates, with the entity's `kinds` and `escape`. */
export type IndexesOf<Keys> = Keys extends { indexes: infer Indexes }
  ? Keys extends { kinds: unknown } | { escape: unknown }
    ? { [Name in keyof Indexes]: Flat<Indexes[Name] & Pick<Keys, keyof Keys & ("kinds" | "escape")>> }
    : Indexes
  : {};

/** The names of the indexes whose keys use `Field`. */
export type IndexesUsing<Item, Indexes, Field, Name = keyof Indexes> = Name extends keyof Indexes
  ? Indexes[Name] extends infer Templates extends AnyTemplates
    ? Field extends keyof KeyFields<Item, Templates>
      ? Name
      : never
    : never
  : never;
