// The types of a schema's less common members. The compiler works each out only where it is used.
import type { Found, Lookup, Steps } from "./field-lookup.js";
import type { Gives, KeyValue, MayBeFixed } from "./kinds.js";
import type { Loosen, Nest } from "./nest.js";
import type { Capture, Refusal } from "./refusal.js";
import type { Token, TokensOf } from "./template.js";
import type { IsUntyped } from "./untyped.js";

/** Whether there is nothing to go by: the template is dynamic, or the declaration was refused. */
export type IsLoose<Template, Values> = string extends Template
  ? true
  : IsUntyped<Values> extends true
    ? true
    : false;

/** The argument of `build`, where one is given. */
export type Passed<Values> = Exclude<Values, void>;

export type EntryOf<This extends Token, Values, Fields> = This extends unknown
  ? [Values] extends [KeyValue]
    ? Found<[], Values>
    : Extract<Lookup<Passed<Values>, This["name"], "", Fields>, Found>
  : never;

export type Entries<Template, Values, Fields> = EntryOf<TokensOf<Template>[number], Values, Fields>;

export type ParsedEntry<This extends Token, Kinds> = This extends unknown
  ? Found<Steps<This["name"]>, Gives<This["kind"], Kinds>>
  : never;

export type Parsed<Template, Kinds> = string extends Template
  ? Record<string, unknown>
  : TokensOf<Template> extends []
    ? Record<string, never>
    : Nest<ParsedEntry<TokensOf<Template>[number], Kinds>>;

export type Distinct<Tokens, Names extends string[] = []> = Tokens extends [
  infer This extends Token,
  ...infer Rest,
]
  ? Distinct<Rest, This["name"] extends Names[number] ? Names : [...Names, This["name"]]>
  : Readonly<Names>;

export type Placeholders<Template> = string extends Template
  ? readonly string[]
  : Distinct<TokensOf<Template>>;

export type ArgumentsFor<Tokens extends Token[], Values, Fields> = {
  [Index in keyof Tokens]: EntryOf<Tokens[Index], Values, Fields>["value"];
};

export type Arguments<Template, Values, Fields> =
  IsLoose<Template, Values> extends true
    ? unknown[]
    : ArgumentsFor<TokensOf<Template>, Values, Fields> extends infer List extends unknown[]
      ? List
      : never;

/** Whether a field is an object on the way to a placeholder, and not a placeholder's own value. */
export type Branches<Tokens extends Token[], Values, Fields> = BranchOf<
  EntryOf<Tokens[number], Values, Fields>
>;
export type BranchOf<Entry> = Entry extends Found<[...infer Path, unknown]> ? Prefixes<Path> : never;
export type Prefixes<Path, Seen = never> = Path extends [...infer Shorter, unknown]
  ? Prefixes<Shorter, Seen | Path>
  : Seen;

export type Optional<Values, Branch, Absent, Path extends unknown[] = []> = [Values] extends [KeyValue]
  ? Values
  : {
      [Field in keyof Values]?:
        | ([...Path, Field] extends Branch
            ? Optional<Values[Field], Branch, Absent, [...Path, Field]>
            : Values[Field])
        | Absent;
    };

/** Any subset of the fields. Each may also be `Absent`. */
export type Subset<Template, Values, Fields, Absent = never> =
  IsLoose<Template, Values> extends true
    ? Passed<Values>
    : TokensOf<Template> extends []
      ? Record<string, never>
      : Optional<Passed<Values>, Branches<TokensOf<Template>, Values, Fields>, Absent>;

/** The argument of `safeBuild`: any field may lack a value, but `Given` must know of those that `build` needs. */
export type Unchecked<Template, Values, Fields, Given> = Capture<
  Given,
  [Values] extends [never]
    ? never
    : [Values] extends [KeyValue]
      ? null | undefined
      : Subset<Template, Values, Fields, null | undefined> & Unmentioned<Passed<Values>, Given>
>;

export type Unmentioned<Values, Given> =
  IsUntyped<Given> extends true
    ? unknown
    : { [Field in keyof Values as Exclude<Field, keyof Given>]: Values[Field] };

export type HasPath<Given, Path> = Path extends [infer Field, ...infer Rest]
  ? Field extends keyof Given
    ? [Extract<Given[Field], null | undefined>] extends [never]
      ? HasPath<Given[Field], Rest>
      : false
    : false
  : true;

/** The entries for which `Given` does not certainly have a value. */
export type Unbound<Entry, Given> = Entry extends Found
  ? HasPath<Given, Entry["path"]> extends true
    ? never
    : Entry
  : never;

export type IsRequired<Values, Path> = Path extends [infer Field extends keyof Values, ...infer Rest]
  ? {} extends Pick<Values, Field>
    ? false
    : IsRequired<Values[Field], Rest>
  : true;

/** The entries that have no default. */
export type NeededIn<Entry, Values> = Entry extends Found
  ? IsRequired<Values, Entry["path"]> extends true
    ? Entry
    : never
  : never;

/** The object of the entries, in which only the `Needed` ones are required. */
export type WithNeeded<Entry, Needed, Values> = [Entry] extends [Needed]
  ? Nest<Entry, Values>
  : [Needed] extends [never]
    ? void | Loosen<Entry, Needed, Nest<Entry, Values>>
    : Loosen<Entry, Needed, Nest<Entry, Values>>;

/** The fields that `Given` does not certainly have. */
export type Remaining<Template, Values, Fields, Given> = [Given] extends [unknown]
  ? IsLoose<Template, Values> extends true
    ? Values
    : Unbound<Entries<Template, Values, Fields>, Given> extends infer Entry
      ? [Entry] extends [never]
        ? void | Partial<Values>
        : WithNeeded<Entry, NeededIn<Entry, Passed<Values>>, Passed<Values>>
      : never
  : never;

export type LeadingSets<Tokens, Values, Fields, Taken extends Token = never, Sets = never> = Tokens extends [
  infer This extends Token,
  ...infer Rest,
]
  ? LeadingSets<
      Rest,
      Values,
      Fields,
      Taken | This,
      [Taken] extends [never]
        ? never
        : This["name"] extends Taken["name"]
          ? Sets
          : Sets | Nest<EntryOf<Taken, Values, Fields>, Passed<Values>>
    >
  : Sets;

/** The first field, the first two, and so on, short of all of them. */
export type Leading<Template, Values, Fields> =
  IsLoose<Template, Values> extends true
    ? Passed<Values>
    : LeadingSets<TokensOf<Template>, Values, Fields> extends infer Sets
      ? [Sets] extends [never]
        ? Refusal<"a prefix needs a placeholder left open: call prefix() with no argument, or use build">
        : Sets
      : never;

export type RangeLeading<Template, Values, Fields> =
  IsLoose<Template, Values> extends true
    ? Passed<Values>
    : Record<string, never> | LeadingSets<TokensOf<Template>, Values, Fields> | Passed<Values>;

export type NextBounds<Tokens, Values, Kinds, Fields, Given> = Tokens extends [
  infer This extends Token,
  ...infer Rest,
]
  ? (
      [Values] extends [KeyValue]
        ? Given extends Values
          ? never
          : This
        : Unbound<EntryOf<This, Values, Fields>, Given>
    ) extends infer Open
    ? [Open] extends [never]
      ? NextBounds<Rest, Values, Kinds, Fields, Given>
      : MayBeFixed<This["kind"], Kinds, never> extends true
        ? BoundsOn<EntryOf<This, Values, Fields>["value"]>
        : Refusal<`${This["label"]} does not sort as its values do, so it cannot be bounded: give it a fixed-width kind such as sortable, pad(n) or date`>
    : never
  : Refusal<"every field is given, so there is no placeholder to bound: leave the last field out, or drop the bounds">;

export type BoundsOn<Value> = [Value] extends [unknown]
  ? { gt?: Value; gte?: Value; lt?: Value; lte?: Value }
  : never;

/** Waits for `Given`, so that until a call the editor shows this name and not the types behind it. */
export type Bounds<Template, Values, Kinds, Fields, Given> = [Given] extends [unknown]
  ? IsLoose<Template, Values> extends true
    ? BoundsOn<{}>
    : NextBounds<TokensOf<Template>, Values, Kinds, Fields, string extends keyof Given ? {} : Given>
  : never;
