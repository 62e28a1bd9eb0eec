// Vouches for everyday templates at little cost to the compiler. It never refuses one:
// `0` among its results means only that `check.ts` must decide.
import type { Camel } from "./field-lookup.js";
import type { TaggedFields } from "./key-field.js";
import type { BadChoice, BuiltIn, Choice, KeyValue, Pad, Takes } from "./kinds.js";
import type { BadName, Holding, Separator } from "./text.js";

type Times10<Text extends string> = `${Text}${Text}${Text}${Text}${Text}${Text}${Text}${Text}${Text}${Text}`;

type UnusualTemplate = Holding<"{" | `:raw>${string}<` | `<${Times10<Times10<`${string}<`>>}`>;
type UnusualName = BadName | Holding<".">;
type Angle = Holding<"<" | ">">;
type Separated = Holding<Separator>;

/** The text inside each pair of angle brackets. `Rest` starts just inside the first. */
type Bodies<Rest, Found = never, Gaps = never> = Rest extends `${infer Body}>${infer Gap}<${infer Next}`
  ? Bodies<Next, Found | Body, Gaps | Gap>
  : Rest extends `${infer Body}>${infer Tail}`
    ? [(Gaps | Tail) & Angle, Gaps] extends [never, Separated]
      ? Found | Body
      : 0
    : 0;

type BodiesOf<Template extends string> = Template extends UnusualTemplate
  ? 0
  : Template extends `${infer Head}<${infer Rest}`
    ? Head extends Angle
      ? 0
      : {} extends { [Text in Template]: 0 }
        ? 0
        : Bodies<Rest>
    : 0;

/** What a kind takes, or `never` if it is not built in, or if `Name` comes again with another. */
type KindTakes<Name extends string, Kind extends string, All> = [All & (Name | `${Name}:${string}`)] extends [
  `${Name}:${Kind}`,
]
  ? Kind extends keyof BuiltIn
    ? BuiltIn[Kind]
    : Kind extends BadChoice
      ? never
      : Kind extends Pad | Choice
        ? Takes<Kind>
        : never
  : never;

type Suited<Source, Field, Wanted> = Field extends keyof Source
  ? Source[Field] extends Wanted | null | undefined
    ? Source[Field] extends null | undefined
      ? 0
      : Field
    : 0
  : 0;

type FieldFor<Source, Name, Wanted> = Name extends UnusualName
  ? 0
  : Suited<Source, Name extends keyof Source ? Name : Camel<Name>, Wanted>;

type FieldsFor<Source, Body, All = Body> = Body extends `${infer Name}:${infer Kind}`
  ? KindTakes<Name, Kind, All> extends infer Wanted
    ? [Wanted] extends [never]
      ? 0
      : FieldFor<Source, Name, Wanted>
    : 0
  : Body extends string
    ? FieldFor<Source, Body, KeyValue>
    : 0;

type Picked<Source, Field> = [Field] extends [string]
  ? [{ [Name in Field]: Source[Name & keyof Source] & {} }]
  : 0;

type NamesFor<Body, All = Body> = Body extends `${infer Name}:${infer Kind}`
  ? [KindTakes<Name, Kind, All>] extends [never]
    ? 0
    : NamesFor<Name>
  : Body extends UnusualName
    ? 0
    : Body;

type Inferred<Body> =
  0 extends NamesFor<Body>
    ? 0
    : [
        {
          [
            Text in Body & string as Text extends `${infer Name}:${string}` ? Name : Text
          ]: Text extends `${string}:${infer Kind}` ? Takes<Kind> : KeyValue;
        },
      ];

/** The argument of `build` in a tuple, or `0`. */
export type QuickCheck<Template extends string, Source> = unknown extends Source
  ? Inferred<BodiesOf<Template>>
  : [Source] extends [KeyValue | readonly unknown[]]
    ? 0
    : [keyof TaggedFields<Source>] extends [never]
      ? Picked<Source, FieldsFor<Source, BodiesOf<Template>>>
      : 0;
