// The types of a schema's less common members. The compiler works each out only where it is used.
import type { Found, Lookup, Nest, Steps } from "./field-lookup.js";
import type { Gives, KeyValue, MayBeFixed } from "./kinds.js";
import type { Token, TokensOf } from "./template.js";

/** Whether there is nothing to go by: the template is dynamic, or the declaration was refused. */
type IsLoose<Template, Values> = string extends Template ? true : unknown extends Values ? true : false;

type EntryOf<This extends Token, Values, Fields> = This extends unknown
  ? [Values] extends [KeyValue]
    ? Found<[], Values>
    : Extract<Lookup<Values, This["name"], "", Fields>, Found>
  : never;

type ParsedEntry<This extends Token, Kinds> = This extends unknown
  ? Found<Steps<This["name"]>, Gives<This["kind"], Kinds>>
  : never;

export type Parsed<Template, Kinds> = string extends Template
  ? Record<string, unknown>
  : TokensOf<Template> extends []
    ? Record<string, never>
    : Nest<ParsedEntry<TokensOf<Template>[number], Kinds>>;

type Distinct<Tokens, Names extends string[] = []> = Tokens extends [infer This extends Token, ...infer Rest]
  ? Distinct<Rest, This["name"] extends Names[number] ? Names : [...Names, This["name"]]>
  : Readonly<Names>;

export type Placeholders<Template> = string extends Template
  ? readonly string[]
  : Distinct<TokensOf<Template>>;

type ArgumentsFor<Tokens extends Token[], Values, Fields> = {
  [Index in keyof Tokens]: EntryOf<Tokens[Index], Values, Fields>["value"];
};

export type Arguments<Template, Values, Fields> =
  IsLoose<Template, Values> extends true
    ? unknown[]
    : ArgumentsFor<TokensOf<Template>, Values, Fields> extends infer List extends unknown[]
      ? List
      : never;

/** Whether a field is an object on the way to a placeholder, and not a placeholder's own value. */
type Branches<Tokens extends Token[], Values, Fields> = BranchOf<EntryOf<Tokens[number], Values, Fields>>;
type BranchOf<Entry> = Entry extends Found<[...infer Path, unknown]> ? Prefixes<Path> : never;
type Prefixes<Path, Seen = never> = Path extends [...infer Shorter, unknown]
  ? Prefixes<Shorter, Seen | Path>
  : Seen;

type Optional<Values, Branch, Absent, Path extends unknown[] = []> = [Values] extends [KeyValue]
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
    ? Exclude<Values, void>
    : TokensOf<Template> extends []
      ? Record<string, never>
      : Optional<Values, Branches<TokensOf<Template>, Values, Fields>, Absent>;

/** Makes the compiler infer `Given` from an argument, and yet check it as `Expected`, typos included. */
export type Capture<Given, Expected> = [Given] extends [unknown] ? Expected : Given;

type HasPath<Given, Path> = Path extends [infer Field, ...infer Rest]
  ? Field extends keyof Given
    ? [Extract<Given[Field], null | undefined>] extends [never]
      ? HasPath<Given[Field], Rest>
      : false
    : false
  : true;

type Unbound<Entry, Given> = Entry extends Found
  ? HasPath<Given, Entry["path"]> extends true
    ? never
    : Entry
  : never;

/** The fields that `Given` does not certainly have. */
export type Remaining<Template, Values, Fields, Given> =
  IsLoose<Template, Values> extends true
    ? Values
    : Unbound<EntryOf<TokensOf<Template>[number], Values, Fields>, Given> extends infer Entry
      ? [Entry] extends [never]
        ? void | Partial<Values>
        : Nest<Entry>
      : never;

type LeadingSets<Tokens, Values, Fields, Taken extends Token = never, Sets = never> = Tokens extends [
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
          : Sets | Nest<EntryOf<Taken, Values, Fields>>
    >
  : Sets;

/** The first field, the first two, and so on, short of all of them. */
export type Leading<Template, Values, Fields> =
  IsLoose<Template, Values> extends true
    ? Exclude<Values, void>
    : LeadingSets<TokensOf<Template>, Values, Fields> extends infer Sets
      ? [Sets] extends [never]
        ? "a prefix needs a placeholder left open: call prefix() with no argument, or use build"
        : Sets
      : never;

export type RangeLeading<Template, Values, Fields> =
  IsLoose<Template, Values> extends true
    ? Exclude<Values, void>
    : Record<string, never> | LeadingSets<TokensOf<Template>, Values, Fields> | Exclude<Values, void>;

type NextBounds<Tokens, Values, Kinds, Fields, Given> = Tokens extends [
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
        : `${This["label"]} does not sort as its values do, so it cannot be bounded: give it a fixed-width kind such as sortable, pad(n) or date`
    : never
  : "every field is given, so there is no placeholder to bound: leave the last field out, or drop the bounds";

type BoundsOn<Value> = [Value] extends [unknown]
  ? { gt?: Value; gte?: Value; lt?: Value; lte?: Value }
  : never;

export type Bounds<Template, Values, Kinds, Fields, Given> =
  IsLoose<Template, Values> extends true
    ? BoundsOn<{}>
    : NextBounds<TokensOf<Template>, Values, Kinds, Fields, string extends keyof Given ? {} : Given>;
