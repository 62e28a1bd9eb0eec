import { invalidTemplate } from "../errors.js";
import { primitiveCodec } from "../kinds/define.js";
import { raw } from "../kinds/raw.js";
import type { KindCodec } from "../template/codec.js";
import { checkTemplateText, createLayout, type Layout, type Placeholder } from "../template/layout.js";
import { MAX_PLACEHOLDERS } from "../template/limits.js";
import type { CheckFormat, FormatArguments } from "../types/format.js";
import type { KeyFormat } from "../types/key-format.js";
import { isSafeInteger } from "../values.js";
import { createKeyFormat } from "./key-format.js";
import { checkOptions } from "./options.js";

function verbCodec(verb: string): KindCodec | undefined {
  if (verb === "%v") return raw;
  if (verb === "%s") return primitiveCodec("a string", (value) => typeof value === "string", String);
  if (verb !== "%d") return undefined;
  return primitiveCodec(
    "a safe integer or a bigint",
    (value) => isSafeInteger(value) || typeof value === "bigint",
    String,
  );
}

/** The run-time twin of `ParseFormat` in `types/format.ts`. */
export function parseFormat(text: string, escape: boolean): Layout {
  const literals = [""];
  const placeholders: Placeholder[] = [];
  for (const { 0: token, index: position } of text.matchAll(/%.?|[^%]+/gsu)) {
    if (token === "%%" || !token.startsWith("%")) {
      literals[placeholders.length] += token === "%%" ? "%" : token;
      continue;
    }
    const codec =
      verbCodec(token) ??
      invalidTemplate(text, position, `${token} is not a verb: use %v, %s or %d, or %% for a percent sign`);
    if (placeholders.length === MAX_PLACEHOLDERS) {
      invalidTemplate(text, position, `a format takes ${MAX_PLACEHOLDERS} verbs at most`);
    }
    const name = `argument ${placeholders.length + 1}`;
    placeholders.push({ name, kind: undefined, label: `${name} (${token})`, position, codec });
    literals.push("");
  }
  return createLayout(text, literals, placeholders, escape);
}

/**
 * A positional key format. `%v` takes any key value, `%s` a string, `%d` an integer, and `%%` is a
 * percent sign. Values are escaped as in a schema.
 *
 * @example
 * ```ts
 * import { format } from "keyschema";
 *
 * format("pockets:%s:%d").make("ada", 7); // "pockets:ada:7"
 * ```
 */
export function format<Text extends string, Escape extends boolean = true>(
  text: CheckFormat<Text, Escape>,
  options?: { escape?: Escape },
): KeyFormat<FormatArguments<Text>>;
export function format(text: unknown, options?: unknown): KeyFormat<never> {
  checkTemplateText(text);
  const { escape = true } = checkOptions(text, options, ["escape"]);
  return createKeyFormat({ ...parseFormat(text, escape), fields: {} }, text);
}
