// The type-level twin of `../build/field-lookup.ts`.
import type { IsUnion } from "type-fest";
import type { Untagged } from "./key-field.js";
import type { KeyValue } from "./kinds.js";
import type { Correction } from "./near-miss.js";
import type { Camel, Fold, List, ReplaceHyphens } from "./text.js";

/** Hyphens part the words of a placeholder's name, but not those of a field's. */
export type CamelStep<Step> = Camel<ReplaceHyphens<Step, "_">>;

export type LooseMatches<Field, Folded> = Field extends string
  ? Fold<Field> extends Folded
    ? Field
    : never
  : never;

/** The field for one step of a name: `never` if there is none, and a union if several match loosely. */
export type FindField<Source, Step> = Step extends keyof Source
  ? Step
  : CamelStep<Step> extends keyof Source
    ? CamelStep<Step>
    : LooseMatches<keyof Source, Lowercase<CamelStep<Step>>>;

export type FieldsOf<Source> = {
  [Field in keyof Source & string]: Source[Field] extends (...args: never) => unknown ? never : Field;
}[keyof Source & string];

export type FieldList<Names> = [Names] extends [never]
  ? "the type has no fields"
  : `the fields are ${List<Names>}`;

export type InSomeMember<Source, Step> = Source extends unknown ? FindField<Source, Step> : never;

export type NoField<Source, Step, Label extends string, Owner extends string, Names> = [
  InSomeMember<Source, Step>,
] extends [never]
  ? [Source] extends [PromiseLike<unknown>]
    ? `${Label} names no field${Owner}, as the type is a promise: wrap it in Awaited`
    : [Source] extends [((...args: never) => unknown) | (abstract new (...args: never) => unknown)]
      ? `${Label} names no field${Owner}, as the type is a class or a function: drop typeof, or use ReturnType`
      : `${Label} names no field${Owner}: ${Correction<Names, Lowercase<CamelStep<Step>>>} or map it with the fields option; ${FieldList<Names>}`
  : `${Label} is in only some members of the union: narrow the type, or use a field that all share${[Names] extends [never] ? "" : `; ${FieldList<Names>}`}`;

/** Where a placeholder's value is, and its type. */
export interface Found<Path = string[], Value = unknown> {
  path: Path;
  value: Value;
}

export type Steps<Name, Done extends unknown[] = []> = Name extends `${infer Step}.${infer Rest}`
  ? Steps<Rest, [...Done, Step]>
  : [...Done, Name];

export type Owner<Path> = Path extends [...unknown[], infer Field extends string] ? ` of ${Field}` : "";

/** `Aliases` are the names from `fields` and `@keyField`, which a message lists among the fields. */
export type Walk<Source, Rest, Label extends string, Aliases, Path extends unknown[] = []> = Rest extends [
  infer Step,
  ...infer Next,
]
  ? [0 extends 1 & Source ? object : Source] extends [KeyValue | readonly unknown[]]
    ? Path extends []
      ? `${Label} needs an object with fields, but the type is an array: pass the type of one element`
      : `${Label} reads a field${Owner<Path>}, which is not an object with fields: name a field of an object`
    : FindField<Source, Step> extends infer Field
      ? [Field] extends [never]
        ? NoField<Source, Step, Label, Owner<Path>, FieldsOf<Source> | Aliases>
        : IsUnion<Field> extends true
          ? `${Label} could be any of ${List<Field>}: write the exact name, or choose with the fields option`
          : Walk<Untagged<Source[Field & keyof Source] & {}>, Next, Label, never, [...Path, Field]>
      : never
  : Found<Path, Source>;

/** The field behind a placeholder, or a sentence. */
export type Lookup<Source, Name, Label extends string, Fields> = Name extends keyof Fields
  ? string extends Fields[Name]
    ? `the field for ${Label} has the type string, so the compiler cannot find it: write the fields option in place or as const, or use dynamicSchema`
    : Fields[Name] extends keyof Source
      ? Found<[Fields[Name]], Untagged<Source[Fields[Name]] & {}>>
      : `the fields option maps ${Label} to ${Fields[Name] & string}, which is not a field: correct it; ${FieldList<FieldsOf<Source>>}`
  : Walk<Source, Steps<Name>, Label, keyof Fields>;
