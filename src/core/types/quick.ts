// The quick check. It vouches for everyday templates at a fraction of the full check's cost to the
// compiler, by matching whole patterns instead of walking tokens. It never refuses a template:
// `Unsure` among its results means only that `check.ts` must decide.
import type { SurelyUntagged } from "./key-field.js";
import type { BadChoice, BuiltIn, Choice, KeyValue, Pad, Takes } from "./kinds.js";
import type { BadName, Camel, Holding, Separator } from "./text.js";

/** Not a string, so that no field's name can be mistaken for it. */
export type Unsure = 0;

export type Times10<Text extends string> =
  `${Text}${Text}${Text}${Text}${Text}${Text}${Text}${Text}${Text}${Text}`;

export type RawBeforeAnother = Holding<`:raw>${string}<`>;
export type OverHundredPlaceholders = Holding<`<${Times10<Times10<`${string}<`>>}`>;
export type UnusualTemplate = RawBeforeAnother | OverHundredPlaceholders;

/** A name that is wrong or nested. One with a kind after it matches too, for its colon. */
export type UnusualName = BadName | Holding<"."> | Unsure;

/** A literal with a stray bracket, or with what may be a placeholder in the brace spelling. */
export type UnusualLiteral = Holding<"<" | ">" | `{${string}}`>;

export type SeparatingLiteral = Holding<Separator>;

/** The text inside each pair of angle brackets, as a union. `Rest` starts just inside the first pair. */
export type BodiesFrom<Rest, Found = never> = Rest extends `${infer Body}>${infer Literal}<${infer Next}`
  ? Literal extends UnusualLiteral
    ? Unsure
    : Literal extends SeparatingLiteral
      ? BodiesFrom<Next, Found | Body>
      : Unsure
  : Rest extends `${infer Body}>`
    ? Found | Body
    : Rest extends `${infer Body}>${infer Tail}`
      ? Tail extends UnusualLiteral
        ? Unsure
        : Found | Body
      : Unsure;

/** `"id:int" | "name"` for `"user:<id:int>:<name>"`. */
export type BodiesOf<Template extends string> = Template extends `${infer Head}<${infer Rest}`
  ? Head extends UnusualLiteral
    ? Unsure
    : // A pattern such as `${string}:<id>` makes an index signature here, which `{}` satisfies.
      {} extends { [Text in Template]: true }
      ? Unsure
      : BodiesFrom<Rest>
  : Unsure;

/**
 * The type that a built-in kind takes. It is `never` for any other kind, and where the template's
 * `Bodies` have `Name` again with another kind or none.
 */
export type KindTakes<Name extends string, Kind extends string, Bodies> = [
  Bodies & (Name | `${Name}:${string}`),
] extends [`${Name}:${Kind}`]
  ? Kind extends keyof BuiltIn
    ? BuiltIn[Kind]
    : Kind extends BadChoice
      ? never
      : Kind extends Pad | Choice
        ? Takes<Kind>
        : never
  : never;

/** `Field`, if `Source` has it and its values are of the type `Wanted`. */
export type FieldIfSuited<Source, Field, Wanted> = Field extends keyof Source
  ? Source[Field] extends null | undefined
    ? Unsure
    : Source[Field] extends Wanted | null | undefined
      ? Field
      : Unsure
  : Unsure;

/** The field for each body. The first test splits the union, and `Bodies` keeps it whole. */
export type FieldsFor<Source, Body, Bodies = Body> = Body extends UnusualName
  ? Body extends `${infer Name}:${infer Kind}`
    ? Name extends UnusualName
      ? Unsure
      : FieldIfSuited<Source, Name extends keyof Source ? Name : Camel<Name>, KindTakes<Name, Kind, Bodies>>
    : Unsure
  : Body extends keyof Source
    ? FieldIfSuited<Source, Body, KeyValue>
    : FieldIfSuited<Source, Camel<Body>, KeyValue>;

/**
 * The fields of `Source` that the template uses. It is sure only of an object type with no `KeyField`
 * in it, and only where `Extras`, the names in the options `fields` and `kinds`, are none.
 */
export type QuickFields<Template extends string, Source, Extras> = Template extends UnusualTemplate
  ? Unsure
  : Extras & {} extends never
    ? Source[keyof Source] extends SurelyUntagged
      ? Source & {} extends KeyValue | readonly unknown[]
        ? Unsure
        : FieldsFor<Source, BodiesOf<Template>>
      : Unsure
    : Unsure;

/** The name in each body. */
export type NamesIn<Body, Bodies = Body> = Body extends `${infer Name}:${infer Kind}`
  ? [KindTakes<Name, Kind, Bodies>] extends [never]
    ? Unsure
    : NamesIn<Name>
  : Body extends UnusualName
    ? Unsure
    : Body;

/** An object with a field for each body, of the type that its kind takes. */
export type InferredValues<Bodies> =
  Unsure extends NamesIn<Bodies>
    ? Unsure
    : [
        {
          [
            Body in Bodies & string as Body extends `${infer Name}:${string}` ? Name : Body
          ]: Body extends `${string}:${infer Kind}` ? Takes<Kind> : KeyValue;
        },
      ];

/** For a template with no type: the argument of `build` in a tuple, or `Unsure`. */
export type QuickInfer<Template extends string> = InferredValues<
  Template extends UnusualTemplate ? Unsure : BodiesOf<Template>
>;
