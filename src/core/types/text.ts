import type { UnionToIntersection } from "type-fest";
import type { CharactersOf, Reserved } from "../template/reserved.js";

/** Any text that holds one of `Part`. Matching a pattern needs no recursion, however long the text. */
export type Holding<Part extends string> = `${string}${Part}${string}`;

export type Digit = "0" | "1" | "2" | "3" | "4" | "5" | "6" | "7" | "8" | "9";

/** What can keep two values apart. */
export type Separator = Exclude<Reserved, "%"> | CharactersOf<"!\"$&'()*+,-.;<=>?@[]^_`~">;

/** Text that is not an identifier, or several joined by dots. Outside ASCII, the run time decides. */
export type BadName =
  | ""
  | Holding<Exclude<Separator, "$" | "_" | "."> | "%" | ".." | `.${Digit}`>
  | `${Digit | "."}${string}`
  | `${string}.`;

export type Camel<Name, Done extends string = ""> = Name extends `${infer Word}_${infer Rest}`
  ? Camel<Capitalize<Rest>, `${Done}${Word}`>
  : `${Done}${Name & string}`;

export type Fold<Name> = Lowercase<Camel<Name>>;

export type ReplaceHyphens<
  Text,
  With extends string,
  Done extends string = "",
> = Text extends `${infer Word}-${infer Rest}`
  ? ReplaceHyphens<Rest, With, `${Done}${Word}${With}`>
  : `${Done}${Text & string}`;

/** True for `string`, and for a pattern such as `${string}:user`. */
export type IsUnreadable<Text extends string> = {} extends Record<Text, 0> ? true : false;

export type SkipPair<Text, Mark extends string> = Text extends `${string}${Mark}${infer Tail}`
  ? Tail extends `${Mark}${infer Rest}`
    ? Rest
    : Text
  : Text;
export type Skip4<Text, M extends string> = SkipPair<SkipPair<SkipPair<SkipPair<Text, M>, M>, M>, M>;
export type Skip16<Text, M extends string> = Skip4<Skip4<Skip4<Skip4<Text, M>, M>, M>, M>;

/** Drops text until its first `Mark` is not doubled. It takes long strides, as a loop ends at 1,000 rounds. */
export type SkipDoubled<Text, Mark extends string> =
  SkipPair<Text, Mark> extends Text ? Text : SkipDoubled<Skip16<Skip16<Skip4<Text, Mark>, Mark>, Mark>, Mark>;

/** The text before and after the first `Mark` that is not doubled, or `[]`. */
export type CutAtLone<Text, Mark extends string> =
  SkipDoubled<Text, Mark> extends `${string}${Mark}${infer After}`
    ? Text extends `${infer Before}${Mark}${After}`
      ? [Before, After]
      : never
    : [];

export type LastOf<Union> =
  UnionToIntersection<Union extends unknown ? () => Union : never> extends () => infer Last ? Last : never;

/** Up to 30 members joined by commas, which is more than the compiler shows. */
export type List<Union, Text extends string = "", Count extends 0[] = []> = [Union] extends [never]
  ? Text
  : Count["length"] extends 30
    ? `${Text} and more`
    : LastOf<Union> extends infer Last extends string
      ? List<Exclude<Union, Last>, Text extends "" ? Last : `${Last}, ${Text}`, [...Count, 0]>
      : Text;

/** The text before the first `Mark`, or all of it. */
export type UpTo<Text, Mark extends string> = Text extends `${infer Before}${Mark}${string}` ? Before : Text;

/** The text before the first of the marks that commonly end a name. */
export type FirstWord<Text> = UpTo<UpTo<UpTo<UpTo<UpTo<UpTo<Text, ":">, "/">, "#">, "|">, " ">, "}">;
