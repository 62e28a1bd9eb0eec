// The type-level twin of `parseFormat` in `../schema/format.ts`.
import type { KeyValue } from "./kinds.js";
import type { Refusal } from "./refusal.js";
import type { CutAtLone, Digit, Holding, IsUnreadable, Separator } from "./text.js";

export interface Verbs {
  v: KeyValue;
  s: string;
  d: number | bigint;
}

export type PadWidth = `${Exclude<Digit, "0">}${Digit | ""}`;
export type PaddedVerb = `0${PadWidth}d`;

export type Advice = "use %v, %s, %d or a width as in %05d, or %% for a percent sign";

/** The verb that follows a `%` and the text after it, or `[]`. */
export type CutVerb<Tail> = Tail extends `0${infer Width extends PadWidth}d${infer Next}`
  ? [`0${Width}d`, Next]
  : Tail extends `${infer Verb}${infer Next}`
    ? [Verb, Next]
    : [];

/** The argument types, or a sentence. `MayTouch` says that the next verb needs no separator before it. */
export type ParseFormat<Rest, Escape, Args extends unknown[] = [], MayTouch = true> =
  CutAtLone<Rest, "%"> extends [infer Before, infer Tail]
    ? CutVerb<Tail> extends [infer Verb extends string, infer Next]
      ? Verb extends keyof Verbs | PaddedVerb
        ? [MayTouch, Before, Escape] extends
            [true, unknown, unknown] | [unknown, Holding<Separator>, unknown] | [unknown, unknown, false]
          ? Args["length"] extends 100
            ? [...Args, ...KeyValue[]]
            : Verb extends keyof Verbs
              ? ParseFormat<Next, Escape, [...Args, Verbs[Verb]], false>
              : ParseFormat<Next, Escape, [...Args, Verbs["d"]], true>
          : `%${Verb} runs into the verb before it, so different values could give one key: put a separator such as : between them`
        : `%${Verb} is not a verb: ${Advice}`
      : `the format ends in a lone %: ${Advice}`
    : Args;

export type Parse<Text extends string, Escape> = Text extends ""
  ? "the format is empty: write the key's text, as in user:%v"
  : IsUnreadable<Text> extends true
    ? KeyValue[]
    : ParseFormat<Text, false extends Escape ? false : true>;

export type CheckFormat<Text extends string, Escape> =
  Parse<Text, Escape> extends infer Problem extends string ? Refusal<Problem> : Text;

export type FormatArguments<Text extends string> =
  Parse<Text, false> extends infer Args extends unknown[] ? Args : unknown[];
