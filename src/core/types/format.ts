// The type-level twin of `parseFormat` in `../schema/format.ts`.
import type { KeyValue } from "./kinds.js";
import type { CutAtLone, Holding, IsUnreadable, Separator } from "./text.js";

interface Verbs {
  v: KeyValue;
  s: string;
  d: number | bigint;
}

type Advice = "use %v, %s or %d, or %% for a percent sign";

/** The argument types, or a sentence. */
type ParseFormat<Rest, Escape, Args extends unknown[] = []> =
  CutAtLone<Rest, "%"> extends [infer Before, infer Tail]
    ? Tail extends `${infer Verb}${infer Next}`
      ? Verb extends keyof Verbs
        ? [Args, Before, Escape] extends
            [[], unknown, unknown] | [unknown, Holding<Separator>, unknown] | [unknown, unknown, false]
          ? Args["length"] extends 100
            ? [...Args, ...KeyValue[]]
            : ParseFormat<Next, Escape, [...Args, Verbs[Verb]]>
          : `%${Verb} runs into the verb before it, so different values could give one key: put a separator such as : between them`
        : `%${Verb} is not a verb: ${Advice}`
      : `the format ends in a lone %: ${Advice}`
    : Args;

type Parse<Text extends string, Escape> = Text extends ""
  ? "the format is empty: write the key's text, as in user:%v"
  : IsUnreadable<Text> extends true
    ? KeyValue[]
    : ParseFormat<Text, false extends Escape ? false : true>;

export type CheckFormat<Text extends string, Escape> =
  Parse<Text, Escape> extends infer Problem extends string ? Problem : Text;

export type FormatArguments<Text extends string> =
  Parse<Text, false> extends infer Args extends unknown[] ? Args : unknown[];
