// The arguments and the result of `match`.
import type {
  Bounds,
  Capture,
  Found,
  HasPath,
  KeyValue,
  List,
  Lookup,
  NoKind,
  Refusal,
  Token,
  TokensOf,
} from "../../core/internal.js";
import type { AnyTemplates, Flat, KindsOf, SortUses, Uses } from "./keys.js";
import type { Condition } from "./public.js";

export type Some<Values> = {
  [Field in keyof Values]?:
    (Values[Field] extends KeyValue ? Values[Field] : Some<Values[Field]>) | undefined;
};

export type PathOf<Values, Name> = Name extends keyof Values
  ? [Name]
  : Lookup<Values, Name, "", {}> extends Found<infer Path>
    ? Path
    : [];

export type Has<Given, Path> = Path extends [infer Field, ...infer Rest]
  ? Field extends keyof Given
    ? Given[Field] extends undefined
      ? "no"
      : undefined extends Given[Field]
        ? "maybe"
        : Has<Given[Field], Rest>
    : "no"
  : "yes";

/** A sentence if a field is surely given after one that is surely not. Those in `pk` are always given. */
export type Gap<Tokens, Values, InPk, Given, Open extends string = never, Seen = never> = Tokens extends [
  infer This extends Token,
  ...infer Rest,
]
  ? Has<Given, PathOf<Values, This["name"]>> extends infer Answer
    ? [Open] extends [never]
      ? Gap<Rest, Values, InPk, Given, Answer extends "no" ? This["label"] : never, Seen | This["name"]>
      : [Answer, Has<InPk, PathOf<Values, This["name"]>>, This["name"] & Seen] extends ["yes", "no", never]
        ? Refusal<`${This["label"]} comes after ${Open} in sk, and match takes only leading fields: give ${Open} too, or leave ${This["label"]} out`>
        : Gap<Rest, Values, InPk, Given, Open, Seen>
    : never
  : never;

export type GapIn<Item, Keys extends AnyTemplates, Given> = keyof Given extends keyof Uses<
  Item,
  Keys["pk"],
  Keys
>
  ? never
  : Gap<TokensOf<Keys["sk"]>, SortUses<Item, Keys>, Uses<Item, Keys["pk"], Keys>, Given>;

/** The fields of `pk`, and any leading fields of `sk`. */
export type MatchFields<Item, Keys extends AnyTemplates, Given> = [GapIn<Item, Keys, Given>] extends [never]
  ? Capture<Given, Flat<Uses<Item, Keys["pk"], Keys> & Some<SortUses<Item, Keys>>>>
  : NoInfer<GapIn<Item, Keys, Given>>;

export type ReadOptions = {
  /** `false` accepts a read that may miss the latest writes, at half of DynamoDB's price. */
  consistent?: boolean | undefined;
  signal?: AbortSignal | undefined;
};

export type PageOptions = {
  /** The most items to return. */
  limit?: number | undefined;
  /** Goes on after an earlier page of the same query. */
  cursor?: string | undefined;
  /** Starts from the greatest sort key. */
  reverse?: boolean | undefined;
  /** `false` accepts a read that may miss the latest writes, at half of DynamoDB's price. */
  consistent?: boolean | undefined;
  signal?: AbortSignal | undefined;
};

/** The first placeholder that is not given, and its field's type, as a tuple. */
export type NextOpen<Tokens, Values, Given> = Tokens extends [infer This extends Token, ...infer Rest]
  ? Lookup<Values, This["name"], "", {}> extends Found<infer Path, infer Value>
    ? HasPath<string extends keyof Given ? {} : Given, Path> extends true
      ? NextOpen<Rest, Values, Given>
      : [This, Value]
    : unknown
  : [];

export type TextKind = NoKind | "raw" | "lower" | `${string}|${string}`;

export type TextBounds<Value> = { gt?: Value; gte?: Value; lt?: Value; lte?: Value };

export type Range<Item, Keys extends AnyTemplates, Given> = Keys extends { sk: infer Sk extends string }
  ? NextOpen<TokensOf<Sk>, SortUses<Item, Keys>, Given> extends [
      { kind: infer Kind extends TextKind | keyof KindsOf<Keys> },
      infer Value extends string | Date,
    ]
    ? TextBounds<Kind extends TextKind ? Value | string : Value>
    : Bounds<Sk, SortUses<Item, Keys>, KindsOf<Keys>, {}, Given>
  : Refusal<"there is no sk, so there is no placeholder to bound: declare one, or drop the range">;

export type Start<Item, Keys extends AnyTemplates, Given> = Keys extends { sk: infer Sk extends string }
  ? NextOpen<TokensOf<Sk>, SortUses<Item, Keys>, Given> extends infer Next
    ? Next extends [infer This extends Token, unknown]
      ? [This["kind"]] extends [TextKind | "date" | "uuid" | keyof KindsOf<Keys>]
        ? string
        : Refusal<`beginsWith needs a placeholder of text, and ${This["label"]} is not one: use range`>
      : Next extends []
        ? Refusal<"every field is given, so beginsWith has no placeholder to test: leave the last field out">
        : string
    : never
  : Refusal<"there is no sk, so beginsWith has no placeholder to test: declare one, or use filter">;

export interface CountOptions<
  /** @ts-ignore The variance is declared, since to work it out the compiler would read a template that it does not know. */
  out Item,
  /** @ts-ignore As above. */
  out Keys extends AnyTemplates,
  /** @ts-ignore As above. */
  out Given,
> extends ReadOptions {
  /** Bounds on the first placeholder of `sk` that is not given. */
  range?: Range<Item, Keys, Given> | undefined;
  /** What the text of the first placeholder of `sk` that is not given starts with. */
  beginsWith?: Start<Item, Keys, Given> | undefined;
  /** What must hold of an item. The others are still read, and paid for. */
  filter?: Condition<Item> | undefined;
}

export interface MatchOptions<
  /** @ts-ignore Declared variance, as for `CountOptions`. */
  out Item,
  /** @ts-ignore As above. */
  out Keys extends AnyTemplates,
  /** @ts-ignore As above. */
  out Given,
>
  extends PageOptions, CountOptions<Item, Keys, Given> {}

export interface ScanOptions<Item> extends Omit<PageOptions, "reverse"> {
  /** What must hold of an item. The others are still read, and paid for. */
  filter?: Condition<Item> | undefined;
}

export type Matches<Item> = AsyncIterable<Item> & {
  /** Up to `limit` items, and the cursor for the next page, which is `undefined` at the end. */
  page(): Promise<{ items: Item[]; cursor: string | undefined }>;
};

export type IndexName<Name, Names> = Name extends Names
  ? Name
  : [Names] extends [never]
    ? Refusal<"the entity has no indexes: declare one in its indexes option">
    : Refusal<`${string extends Name ? "a string may be no index: pass a literal" : `${Name & string} is not an index: correct it`}; the indexes are ${List<Names>}`>;
