// The type-level twin of `../template/parser.ts`. Each check gives `never`, or a sentence for the user.
import type { RESERVED_MARKS } from "../template/reserved.js";
import type { BuiltInNames, Choice, IsKind, MayBeFixed, NoKind } from "./kinds.js";
import type { BadName, CutAtLone, Digit, Holding, List, ReplaceHyphens, Separator } from "./text.js";

export interface Token {
  name: string;
  kind: string | NoKind;
  label: string;
  /** The literal before it. */
  before: string;
}

export type TokenOf<Body extends string, Label, Before> = Body extends `${infer Name}:${infer Kind}`
  ? { name: Name; kind: Kind; label: Label; before: Before }
  : { name: Body; kind: NoKind; label: Label; before: Before };

export type TooMany = "schema takes 100 placeholders at most: use dynamicSchema for more";

/** The name that an unclosed bracket seems to start. */
export type Start<Text extends string> = Text extends `${infer Name}:${string}` ? Name : Text;

export type StrayAngle =
  "a > has no < before it: write a placeholder as <name>; a literal cannot hold < or >";

export type ScanAngles<Rest, Tokens extends unknown[] = []> = Rest extends `${infer Before}<${infer Tail}`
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

export type StrayBrace = "a } has no { before it: write a placeholder as {name}, or }} for a literal brace";
export type OpenBrace<Text extends string> =
  `{${Start<Text>} is never closed: end the placeholder with }, or write {{ for a literal brace`;

export type ScanBraces<Rest, Tokens extends unknown[] = []> =
  CutAtLone<Rest, "{"> extends [infer Before, infer Tail extends string]
    ? CutAtLone<Before, "}"> extends []
      ? Tokens["length"] extends 100
        ? TooMany
        : Tail extends `${infer Body}}${infer Next}`
          ? Body extends `${infer Open}{${string}`
            ? OpenBrace<Open>
            : ScanBraces<Next, [...Tokens, TokenOf<Body, `{${Body}}`, Before>]>
          : OpenBrace<Tail>
      : StrayBrace
    : CutAtLone<Rest, "}"> extends []
      ? Tokens
      : StrayBrace;

/** The placeholders in order, or a sentence if the brackets do not pair up. */
export type ParseTemplate<Template> =
  Template extends Holding<"<" | ">"> ? ScanAngles<Template> : ScanBraces<Template>;

export type TokensOf<Template> = ParseTemplate<Template> extends infer Tokens extends Token[] ? Tokens : [];

export type IsPlaceholder<Candidate extends Token, KindName> = Candidate["name"] extends BadName
  ? false
  : IsKind<Candidate["kind"], KindName>;

/** Finds a `{name}` in a template that has angle brackets. */
export type MixedSpelling<Rest, KindName> =
  CutAtLone<Rest, "{"> extends [unknown, infer Tail]
    ? Tail extends `${infer Body}}${string}`
      ? IsPlaceholder<TokenOf<Body, "", "">, KindName> extends true
        ? `{${Body}} mixes the two spellings: write <${Body}>, or {{${Body}}} for literal braces`
        : MixedSpelling<Tail, KindName>
      : never
    : never;

export type CustomNames<KindName> = [KindName] extends [never] ? "" : `${List<KindName>}, `;

export type KindProblem<This extends Token, KindName> = This["kind"] extends Choice
  ? `has a bad word: write words as a|b, none empty or with a space or one of ${typeof RESERVED_MARKS}`
  : This["kind"] extends "pad" | `pad${"(" | ":" | Digit}${string}`
    ? "needs a width from 1 to 99, as in pad(6)"
    : This["kind"] extends "hash"
      ? "needs its kind: import { hash } from 'keyschema/hash' and pass kinds: { hash }"
      : This["kind"] extends "month" | "hour" | "minute" | "list" | "stringable"
        ? `needs its kind: import { ${This["kind"]} } from 'keyschema/kinds' and pass kinds: { ${This["kind"]} }`
        : This["kind"] extends "string" | "str"
          ? `has an unknown kind: write ${This["label"] extends `<${string}` ? `<${This["name"]}>` : `{${This["name"]}}`}, which takes a string`
          : `has an unknown kind: add it to the kinds option, or use ${CustomNames<KindName>}${BuiltInNames}pad(n) or words such as a|b`;

/** In the brace spelling, a hyphen may stand wherever a digit may. */
export type NameToCheck<This extends Token> = This["label"] extends `{${string}`
  ? ReplaceHyphens<This["name"], "0">
  : This["name"];

export type TokenProblem<This extends Token, KindName> =
  NameToCheck<This> extends BadName
    ? `${This["label"]} ${This["name"] extends "" ? "has no name" : "is not a valid name"}: use letters, digits, _ and $, not starting with a digit, with dots for nested fields`
    : IsKind<This["kind"], KindName> extends true
      ? never
      : `${This["label"]} ${KindProblem<This, KindName>}`;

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
