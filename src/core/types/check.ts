// Every check of a declaration, in order. Only templates that `quick.ts` cannot vouch for come here.
import type { IsUnion, Simplify, UnionToIntersection } from "type-fest";
import type { Found, Lookup, Steps } from "./field-lookup.js";
import type { ForeignSpelling } from "./foreign-spelling.js";
import type { TaggedFields } from "./key-field.js";
import type { KeyValue, NoKind, Takes } from "./kinds.js";
import type { Nest } from "./nest.js";
import type {
  MixedSpelling,
  NeighbourProblem,
  ParseTemplate,
  RepeatProblem,
  Token,
  TokenProblem,
} from "./template.js";
import type { Holding, IsUnreadable, List } from "./text.js";
import type { IsUntyped } from "./untyped.js";

/** What a declaration says beside its template. `source` is `unknown` where no type was given. */
export interface Context {
  source: unknown;
  fields: unknown;
  kinds: unknown;
  kindName: unknown;
  escape: unknown;
}

export type Describe<Value> = Value extends readonly unknown[]
  ? "an array"
  : Value extends (...args: never) => unknown
    ? "a function"
    : Value extends Date
      ? "a Date"
      : Value extends string
        ? "a string"
        : Value extends number
          ? "a number"
          : Value extends bigint
            ? "a bigint"
            : Value extends boolean
              ? "a boolean"
              : Value extends symbol
                ? "a symbol"
                : [keyof Value] extends [never]
                  ? "a value of unknown shape"
                  : "an object";

export type Described<Value> = List<Describe<Value>>;

export type Mismatch<This extends Token, Value, Wanted, C extends Context> = This["kind"] extends
  NoKind | "raw"
  ? `${This["label"]} can be ${Described<Exclude<Value, KeyValue>>}, which cannot be part of a key: name a string, number, bigint, boolean or Date field, or add a kind such as hash, list or stringable from keyschema/kinds`
  : This["kind"] extends Holding<"|">
    ? `${This["label"]} takes only its words, but the field can be ${Stranger<Exclude<Value, Wanted>>}: list every word, narrow the field or drop the kind`
    : `${This["label"]} takes ${This["kind"] extends C["kindName"] ? "what its write function takes" : Described<Wanted>}, but the field can be ${Described<Exclude<Value, Wanted>>}: change the kind or the field's type`;

export type Stranger<Value> = string extends Value
  ? "any string"
  : List<Value extends string ? `${Value}` : Describe<Value>>;

export type Suits<Result, This extends Token, Wanted, C extends Context> =
  Result extends Found<unknown, infer Value>
    ? [Value] extends [Wanted]
      ? [Value] extends [never]
        ? `${This["label"]} names a field that never has a value: name another, or correct the field's type`
        : Result
      : Mismatch<This, Value, Wanted, C>
    : Result;

export type Unread<Name, Source, Fields> = Name extends keyof Fields
  ? never
  : TaggedFields<Source>[Name & keyof TaggedFields<Source>];

export type FindTyped<
  This extends Token,
  C extends Context,
  Tagged = Unread<This["name"], C["source"], C["fields"]>,
> = [Tagged] extends [never]
  ? Lookup<C["source"], This["name"], This["label"], C["fields"]>
  : `${This["label"]} is a KeyField name, and schema<Type>() cannot read decorators: write schema(TheClass)(...), or pass fields: { ${This["name"]}: '${Tagged & string}' }`;

/** A placeholder's field, or a sentence. */
export type Resolve<
  This extends Token,
  C extends Context,
  Wanted = Takes<This["kind"], C["kinds"], C["kindName"]>,
> =
  IsUntyped<C["source"]> extends true
    ? Found<
        This["name"] extends keyof C["fields"] ? [C["fields"][This["name"]]] : Steps<This["name"]>,
        Wanted
      >
    : Suits<C["source"] extends KeyValue ? Found<[], C["source"]> : FindTyped<This, C>, This, Wanted, C>;

export type Or<First, Second> = [First] extends [never] ? Second : First;

export type SecondBare<Earlier extends Token, This extends Token, C extends Context> = [Earlier] extends [
  never,
]
  ? never
  : C["source"] extends KeyValue
    ? This["name"] extends Earlier["name"]
      ? never
      : `a bare value fills one placeholder, and ${This["label"]} is a second: declare an object type with a field for each`
    : never;

export type SyntaxProblem<
  Rest,
  C extends Context,
  Previous extends Token = never,
  Earlier extends Token = never,
> = Rest extends [infer This extends Token, ...infer Next]
  ? Or<
      Or<
        TokenProblem<This, C["kindName"]>,
        NeighbourProblem<Previous, This, C["kinds"], C["kindName"], C["escape"]>
      >,
      Or<
        RepeatProblem<Earlier, This>,
        IsUntyped<C["source"]> extends true ? never : SecondBare<Earlier, This, C>
      >
    > extends infer Problem
    ? [Problem] extends [never]
      ? SyntaxProblem<Next, C, This, Earlier | This>
      : Problem
    : never
  : never;

export type ResolveAll<Rest, C extends Context, Entries = never> = Rest extends [
  infer This extends Token,
  ...infer Next,
]
  ? Resolve<This, C> extends infer Result
    ? [Result] extends [string]
      ? Result
      : ResolveAll<Next, C, Entries | Result>
    : never
  : [Nest<Entries, C["source"]>];

export type WithoutPlaceholders<Template extends string, C extends Context, Source = C["source"]> =
  IsUntyped<Source> extends true
    ? [void | Record<string, never>]
    : [Source] extends [KeyValue]
      ? "the template has no placeholder for the bare value: add one, such as <id>"
      : Or<ForeignSpelling<Template, Source, C["fields"]>, [void | Partial<Source>]>;

export type CheckTokens<Template extends string, Tokens, C extends Context, Problem> = [Problem] extends [
  never,
]
  ? Tokens extends []
    ? WithoutPlaceholders<Template, C>
    : ResolveAll<Tokens, C>
  : Problem;

export type CheckOne<Template extends string, C extends Context> = Template extends ""
  ? "the template is empty: write the key's text, as in user:<id>"
  : IsUnreadable<Template> extends true
    ? "the template's type is string, so the compiler cannot read it: pass a literal (after schema<Type>() with its empty parentheses), or use dynamicSchema"
    : ParseTemplate<Template> extends infer Tokens
      ? Tokens extends string
        ? Tokens
        : CheckTokens<
            Template,
            Tokens,
            C,
            Or<
              Template extends Holding<"<"> ? MixedSpelling<Template, C["kindName"]> : never,
              SyntaxProblem<Tokens, C>
            >
          >
      : never;

export type Boxed<Result> = Result extends [infer Values] ? { values: Values } : never;

/** Any member of a union of templates may be the one at run time, so `build` needs the fields of all. */
export type ForEvery<Results> = [Results] extends [[unknown]]
  ? UnionToIntersection<Boxed<Results>> extends { values: infer Values }
    ? [[Values] extends [KeyValue] ? Values : Simplify<Values>]
    : never
  : Extract<Results, string>;

/** The argument of `build` in a tuple, or a sentence. */
export type FullCheck<Template extends string, C extends Context> =
  IsUnion<Template> extends true ? ForEvery<CheckOne<Template, C>> : CheckOne<Template, C>;
