import type { Layout } from "../../../core/internal.js";
import { groupBy } from "../../../support/group-by.js";
import { isProvenPlain } from "../../keys/known-values.js";
import { literalsOf, slotAtRisk, suggestTemplate, tryParse } from "../../keys/suggestion.js";
import { wordsOf } from "../../keys/syntax.js";
import type { Codebase } from "../../source/codebase.js";
import type { Argument, ReadKey } from "../calls/read-key.js";

function commonestName(args: readonly Argument[]): string {
  const groups = groupBy(args, ({ name }) => name).sort((a, b) => b.length - a.length);
  return (groups.find(([first]) => first!.name !== "value") ?? groups[0]!)[0]!.name;
}

/**
 * The one layout for keys that have the same text around their values. It escapes only if the form of every
 * value proves that this changes nothing. `model` is a schema elsewhere whose names it should have.
 */
export function layoutFor(codebase: Codebase, keys: readonly ReadKey[], model?: Layout): Layout {
  const { parts, args } = keys[0]!;
  const argsAt = (index: number): Argument[] => keys.map((key) => key.args[index]!);
  const merged = parts.map((part) => {
    if (typeof part === "string") return part;
    const index = args.indexOf(part);
    const { kind } = part;
    const name = model?.slots[index]!.name.replaceAll(".", "_") ?? commonestName(argsAt(index));
    return {
      identity: part,
      name,
      ...(kind && argsAt(index).every((each) => each.kind === kind) && { kind }),
    };
  });
  const { template } = suggestTemplate(merged)!;
  const escaped = tryParse(template, true);
  const isPlain = (index: number): boolean =>
    argsAt(index).every(({ node }) => node && isProvenPlain(codebase, node));
  return escaped && !slotAtRisk(escaped, isPlain) ? escaped : tryParse(template, false)!;
}

const MAX_NAME_WORDS = 6;

function camelCase(words: readonly string[]): string {
  const name = words.map((word, index) => (index ? word[0]!.toUpperCase() + word.slice(1) : word)).join("");
  return /^\d/.test(name) ? `_${name}` : name;
}

// ASCII only, since the file that imports the name may be in any encoding.
const asciiWords = (texts: readonly string[]): string[] =>
  texts
    .flatMap((text) => wordsOf(text.normalize("NFD").replace(/\p{M}/gu, "")))
    .filter((word) => /^\w+$/.test(word))
    .slice(0, MAX_NAME_WORDS);

/** `crawlJobsKey` for `crawl:<id>:jobs`, or the next best name that is free. */
export function nameFor(key: ReadKey, { slots }: Layout, isFree: (name: string) => boolean): string {
  const values = asciiWords(slots.map(({ name }) => name));
  const text = asciiWords(literalsOf(key.parts));
  const words = (text.length > 0 ? text : values).filter(
    (word, index, all) => word !== "key" || index < all.length - 1,
  );
  const preferred = [
    [...words, "key"],
    [...words, "key", "schema"],
    [...words, "by", ...values, "key"],
  ];
  for (let count = 0; ; count++) {
    const name = camelCase(preferred[count] ?? [...words, "key", `${count - 1}`]);
    if (isFree(name)) return name;
  }
}
