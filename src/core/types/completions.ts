// The templates that the editor offers for one that is being typed. Types cannot see the cursor, so
// they complete the first placeholder that is unfinished. A template that compiles never comes here.
import type { Context } from "./check.js";
import type { FieldsOf, Found, Lookup } from "./field-lookup.js";
import type { BuiltIn, IsKind, KeyValue, Takes } from "./kinds.js";
import type { BadName, FirstWord, Holding, IsUnreadable, UpTo } from "./text.js";
import type { IsUntyped } from "./untyped.js";

export interface Brackets {
  open: string;
  close: string;
}

export type WordIn<Text, B extends Brackets> = FirstWord<UpTo<UpTo<Text, B["open"]>, B["close"]>>;

/** `After`, with a closing bracket in front unless the placeholder has one already. */
export type Closed<After extends string, B extends Brackets> =
  UpTo<After, B["open"]> extends Holding<B["close"]> ? After : `${B["close"]}${After}`;

export type StartingWith<Name, Typed extends string> = Name extends string
  ? Lowercase<Name> extends `${Lowercase<Typed>}${string}`
    ? Name
    : never
  : never;

/** A field's name. That of an object ends in a dot, since one of its own fields has to follow. */
export type NameFor<Source, Field> = Field extends BadName | Holding<".">
  ? never
  : Field extends keyof Source & string
    ? Source[Field] & {} extends KeyValue | readonly unknown[]
      ? Field
      : Field | `${Field}.`
    : never;

export type FieldNames<
  Source,
  Typed extends string,
  Aliases = never,
> = Typed extends `${infer Step}.${infer Rest}`
  ? Lookup<Source, Step, "", {}> extends Found<unknown, infer Inner>
    ? `${Step}.${FieldNames<Inner, Rest>}`
    : never
  : [Source] extends [KeyValue | readonly unknown[]]
    ? never
    : string extends keyof Source
      ? never
      : StartingWith<NameFor<Source, FieldsOf<Source>> | Aliases, Typed>;

export type WithName<Name, After extends string, B extends Brackets> = Name extends `${string}.`
  ? `${Name}${After}`
  : `${Name & string}${Closed<After, B>}`;

/** The kinds that take `Value`, which is `never` where the field has no type. */
export type KindNames<
  Value,
  C extends Context,
  Name = keyof BuiltIn | C["kindName"] | "pad(6)",
> = Name extends string ? ([Value] extends [Takes<Name, C["kinds"], C["kindName"]>] ? Name : never) : never;

export type FieldFor<Name, C extends Context> = Name extends ""
  ? never
  : IsUntyped<C["source"]> extends true
    ? Found<[], never>
    : C["source"] extends KeyValue
      ? Found<[], C["source"]>
      : Extract<Lookup<C["source"], Name, "", C["fields"]>, Found>;

/** The ways to finish the placeholder that `Tail` starts, or `[the text after it]` if it is finished. */
export type Finish<
  Tail,
  B extends Brackets,
  C extends Context,
  Name extends string = WordIn<Tail, B> & string,
> = Tail extends `${Name}${infer After}`
  ? [FieldFor<Name, C>] extends [never]
    ? WithName<FieldNames<C["source"], Name, keyof C["fields"]>, After, B>
    : After extends `${B["close"]}${infer Next}`
      ? [Next]
      : After extends `:${infer Text}`
        ? FinishKind<Name, Text, FieldFor<Name, C>["value"], B, C>
        : WithName<Name | FieldNames<C["source"], Name, keyof C["fields"]>, After, B>
  : never;

export type FinishKind<
  Name extends string,
  Text,
  Value,
  B extends Brackets,
  C extends Context,
  Kind extends string = WordIn<Text, B> & string,
> = [IsKind<UpTo<Text, B["close"]>, C["kindName"]>, Text] extends [
  true,
  `${string}${B["close"]}${infer Next}`,
]
  ? [Next]
  : Text extends `${Kind}${infer After}`
    ? `${Name}:${StartingWith<KindNames<Value, C>, Kind>}${Closed<After, B>}`
    : never;

export type Complete<
  Template extends string,
  Rest,
  B extends Brackets,
  C extends Context,
  Count extends 0[] = [],
> = Count["length"] extends 100
  ? never
  : Rest extends `${string}${B["open"]}${infer Tail}`
    ? Finish<Tail, B, C> extends infer Result
      ? [Result] extends [string]
        ? Template extends `${infer Head}${B["open"]}${Tail}`
          ? `${Head}${B["open"]}${Result}`
          : never
        : Complete<Template, Result[0 & keyof Result], B, C, [...Count, 0]>
      : never
    : never;

export type Candidates<Template extends string, C extends Context> =
  IsUnreadable<Template> extends true
    ? never
    : Template extends Holding<"<">
      ? Complete<Template, Template, { open: "<"; close: ">" }, C>
      : Template extends Holding<"{{">
        ? never
        : Complete<Template, Template, { open: "{"; close: "}" }, C>;

/** Never `Template` itself, which would then compile. */
export type Completions<Template, C extends Context> = Exclude<Candidates<Template & string, C>, Template>;
