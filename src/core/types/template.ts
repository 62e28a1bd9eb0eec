// The type-level twin of `../template.ts`. Each check gives `never`, or a sentence for the user.
import type { Choice, IsKind, MayBeFixed } from "./kinds.js";
import type { BadName, Holding, List, Separator } from "./text.js";

export interface Token {
  name: string;
  kind: string | undefined;
  label: string;
  /** The literal before it. */
  before: string;
}

type TokenOf<Body extends string, Label, Before> = Body extends `${infer Name}:${infer Kind}`
  ? { name: Name; kind: Kind; label: Label; before: Before }
  : { name: Body; kind: undefined; label: Label; before: Before };

type TooMany = "schema takes 100 placeholders at most: use dynamicSchema for more";

/** The name that an unclosed bracket seems to start. */
type Start<Text extends string> = Text extends `${infer Name}:${string}` ? Name : Text;

type StrayAngle = "a > has no < before it: write a placeholder as <name>; a literal cannot hold < or >";

type ScanAngles<Rest, Tokens extends unknown[] = []> = Rest extends `${infer Before}<${infer Tail}`
  ? Before extends Holding<">">
    ? StrayAngle
    : Tokens["length"] extends 100
      ? TooMany
      : Tail extends `${infer Body}>${infer Next}`
        ? Body extends `${infer Open}<${string}`
          ? `<${Start<Open>} is never closed: end the placeholder with >`
          : ScanAngles<Next, [...Tokens, TokenOf<Body, `<${Body}>`, Before>]>
        : `<${Start<Tail>} is never closed: end the placeholder with >`
  : Rest extends Holding<">">
    ? StrayAngle
    : Tokens;

type HasLoneBrace<Literal> = Literal extends `${string}}${infer Rest}`
  ? Rest extends `}${infer Next}`
    ? HasLoneBrace<Next>
    : true
  : false;

type StrayBrace = "a } has no { before it: write a placeholder as {name}, or }} for a literal brace";
type OpenBrace<Text extends string> =
  `{${Start<Text>} is never closed: end the placeholder with }, or write {{ for a literal brace`;

type ScanBraces<
  Rest,
  Tokens extends unknown[] = [],
  Carried extends string = "",
> = Rest extends `${infer Before}{${infer Tail}`
  ? HasLoneBrace<Before> extends true
    ? StrayBrace
    : Tail extends `{${infer Next}`
      ? ScanBraces<Next, Tokens, "{">
      : Tokens["length"] extends 100
        ? TooMany
        : Tail extends `${infer Body}}${infer Next}`
          ? Body extends `${infer Open}{${string}`
            ? OpenBrace<Open>
            : ScanBraces<Next, [...Tokens, TokenOf<Body, `{${Body}}`, `${Carried}${Before}`>]>
          : OpenBrace<Tail>
  : HasLoneBrace<Rest> extends true
    ? StrayBrace
    : Tokens;

/** The placeholders in order, or a sentence if the brackets do not pair up. */
export type ParseTemplate<Template> =
  Template extends Holding<"<" | ">"> ? ScanAngles<Template> : ScanBraces<Template>;

export type TokensOf<Template> = ParseTemplate<Template> extends infer Tokens extends Token[] ? Tokens : [];

type IsPlaceholder<Candidate extends Token, KindName> = Candidate["name"] extends BadName
  ? false
  : IsKind<Candidate["kind"], KindName>;

/** Finds a `{name}` in a template that has angle brackets. */
export type MixedSpelling<Rest, KindName> = Rest extends `${string}{${infer Tail}`
  ? Tail extends `{${infer Next}`
    ? MixedSpelling<Next, KindName>
    : Tail extends `${infer Body}}${string}`
      ? IsPlaceholder<TokenOf<Body, "", "">, KindName> extends true
        ? `{${Body}} mixes the two spellings: write <${Body}>, or {{${Body}}} for literal braces`
        : MixedSpelling<Tail, KindName>
      : never
  : never;

type CustomNames<KindName> = [KindName] extends [never] ? "" : `${List<KindName>}, `;

export type TokenProblem<This extends Token, KindName> = This["name"] extends BadName
  ? `${This["label"]} needs a name: letters, digits, _ and $, not starting with a digit, with dots for nested fields`
  : IsKind<This["kind"], KindName> extends true
    ? never
    : This["kind"] extends Choice
      ? `${This["label"]} has a bad word: write words as a|b, none empty or with a space or one of % : / \\ # { }`
      : This["kind"] extends `pad${string}`
        ? `${This["label"]} needs a width from 1 to 99, as in pad(6)`
        : `${This["label"]} has an unknown kind: add it to the kinds option, or use ${CustomNames<KindName>}int, number, bigint, bool, lower, raw, uuid, date, datetime, pad(n), sortable or words such as a|b`;

export type NeighbourProblem<
  Previous extends Token,
  This extends Token,
  Kinds,
  KindName,
  Escape,
> = Previous extends unknown
  ? Previous["kind"] extends Exclude<"raw", KindName>
    ? `${Previous["label"]} is not escaped, so it must be the last placeholder: move it to the end or drop :raw`
    : This["before"] extends Holding<Separator>
      ? never
      : false extends Escape
        ? never
        : MayBeFixed<Previous["kind"], Kinds, KindName> extends true
          ? never
          : `${Previous["label"]} and ${This["label"]} run together, so different values could give one key: put a separator such as : between them`
  : never;

export type RepeatProblem<Earlier extends Token, This extends Token> = Earlier extends unknown
  ? Earlier["name"] extends This["name"]
    ? Earlier["label"] extends This["label"]
      ? never
      : `${Earlier["label"]} comes again as ${This["label"]}: give a repeated placeholder the same kind each time`
    : [This["name"], Earlier["name"]] extends
          [`${Earlier["name"]}.${string}`, string] | [string, `${This["name"]}.${string}`]
      ? `${Earlier["label"]} and ${This["label"]} use one field both as a value and as an object: keep one of them`
      : never
  : never;
