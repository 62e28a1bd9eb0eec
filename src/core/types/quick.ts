// Vouches for everyday templates at little cost to the compiler. It never refuses one:
// `0` among its results means only that `check.ts` must decide.
import type { Camel } from "./field-lookup.js";
import type { SurelyUntagged } from "./key-field.js";
import type { BadChoice, BuiltIn, Choice, KeyValue, Pad, Takes } from "./kinds.js";
import type { BadName, Holding, Separator } from "./text.js";

type Times10<Text extends string> = `${Text}${Text}${Text}${Text}${Text}${Text}${Text}${Text}${Text}${Text}`;

type UnusualTemplate = Holding<`:raw>${string}<` | `<${Times10<Times10<`${string}<`>>}`>;
type UnusualName = BadName | Holding<"."> | 0;
type UnusualLiteral = Holding<"<" | ">" | `{${string}}`>;
type Separated = Holding<Separator>;

/** The text inside each pair of angle brackets. `Rest` starts just inside the first. */
type Bodies<Rest, Found = never> = Rest extends `${infer Body}>${infer Gap}<${infer Next}`
  ? Gap extends UnusualLiteral
    ? 0
    : Gap extends Separated
      ? Bodies<Next, Found | Body>
      : 0
  : Rest extends `${infer Body}>`
    ? Found | Body
    : Rest extends `${infer Body}>${infer Tail}`
      ? Tail extends UnusualLiteral
        ? 0
        : Found | Body
      : 0;

type BodiesOf<Template extends string> = Template extends `${infer Head}<${infer Rest}`
  ? Head extends UnusualLiteral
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
  ? Source[Field] extends null | undefined
    ? 0
    : Source[Field] extends Wanted | null | undefined
      ? Field
      : 0
  : 0;

type FieldsFor<Source, Body, All = Body> = Body extends UnusualName
  ? Body extends `${infer Name}:${infer Kind}`
    ? Name extends UnusualName
      ? 0
      : Suited<Source, Name extends keyof Source ? Name : Camel<Name>, KindTakes<Name, Kind, All>>
    : 0
  : Body extends keyof Source
    ? Suited<Source, Body, KeyValue>
    : Suited<Source, Camel<Body>, KeyValue>;

/** The fields of `Source` that the template uses. `Extras` are the names in `fields` and `kinds`. */
export type QuickFields<Template extends string, Source, Extras> = Template extends UnusualTemplate
  ? 0
  : Extras & {} extends never
    ? Source[keyof Source] extends SurelyUntagged
      ? Source & {} extends KeyValue | readonly unknown[]
        ? 0
        : FieldsFor<Source, BodiesOf<Template>>
      : 0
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

/** For a template with no type: the argument of `build` in a tuple, or `0`. */
export type QuickInfer<Template extends string> = Inferred<
  Template extends UnusualTemplate ? 0 : BodiesOf<Template>
>;
