import { invalidTemplate } from "../errors.js";
import type { KindCodec } from "./codec.js";
import { LONE_SURROGATE } from "./escape.js";
import { MAX_LENGTH } from "./limits.js";
import { RESERVED_CLASS } from "./reserved.js";

/** One occurrence of a placeholder, as a parser finds it. */
export interface Placeholder {
  readonly name: string;
  readonly kind: string | undefined;
  /** How messages refer to it. */
  readonly label: string;
  readonly position: number;
  readonly codec: KindCodec;
}

/** A placeholder with the literal that follows it. */
export interface Slot extends Placeholder {
  readonly after: string;
  /** The index in `after` of a character that the escaped value cannot hold. */
  readonly stop: number;
  /** The character escaped here beside the reserved ones, or `""`. */
  readonly separator: string;
  readonly escaped: boolean;
  /** The index of the first slot with this name. */
  readonly first: number;
}

/** A parsed template: `head`, then each slot's value and literal. */
export interface Layout {
  readonly template: string;
  readonly escape: boolean;
  readonly head: string;
  readonly slots: readonly Slot[];
}

// An escaped value can hold a `%`, so that cannot mark its end.
const RESERVED_BUT_PERCENT = RegExp(`(?!%)[${RESERVED_CLASS}]`);
const PUNCTUATION_BUT_PERCENT = /[!-$&-/:-@[-`{-~]/;

/** Whether the literal can keep an escaped value apart from the next. */
export function separates(literal: string): boolean {
  return RESERVED_BUT_PERCENT.test(literal) || PUNCTUATION_BUT_PERCENT.test(literal);
}

export function isRaw({ kind, codec }: Placeholder): boolean {
  return kind === "raw" && !codec.custom;
}

/** The checks that come before parsing, for templates and formats alike. */
export function checkTemplateText(template: unknown): asserts template is string {
  if (typeof template !== "string" || !template)
    invalidTemplate("", 0, "a template is a string that is not empty");
  if (template.length > MAX_LENGTH)
    invalidTemplate(template, MAX_LENGTH, `a template has at most ${MAX_LENGTH} characters`);
  const position = template.search(LONE_SURROGATE);
  if (position >= 0) invalidTemplate(template, position, "a template cannot hold a lone surrogate");
}

/** Decides how each value is kept apart from the next. There is one more literal than placeholders. */
export function createLayout(
  template: string,
  literals: readonly string[],
  placeholders: readonly Placeholder[],
  escape: boolean,
): Layout {
  const slots = placeholders.map((placeholder, index): Slot => {
    const { name, kind, label, position, codec } = placeholder;
    const next = placeholders[index + 1];
    const after = literals[index + 1]!;
    const escaped = escape && !codec.width && !isRaw(placeholder);
    let stop = next ? after.search(RESERVED_BUT_PERCENT) : 0;
    let separator = "";
    if (next && escaped && stop < 0) {
      stop = after.search(PUNCTUATION_BUT_PERCENT);
      separator =
        after[stop] ??
        invalidTemplate(
          template,
          next.position,
          `${label} and ${next.label} run together: put a separator such as : between them`,
        );
    }

    const first = placeholders.findIndex((other) => other.name === name);
    // Spreading the placeholder here would slow both declaring and parsing.
    return { name, kind, label, position, codec, after, stop, separator, escaped, first };
  });
  return { template, escape, head: literals[0]!, slots };
}
