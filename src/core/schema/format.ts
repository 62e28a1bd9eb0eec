import { invalidTemplate } from "../errors.js";
import { createCodec, primitiveCodec } from "../kinds/define.js";
import { zeroPad } from "../kinds/pad.js";
import { raw } from "../kinds/raw.js";
import type { KindCodec } from "../template/codec.js";
import {
  checkTemplateText,
  createLayout,
  type Layout,
  type Placeholder,
  separates,
} from "../template/layout.js";
import { MAX_PLACEHOLDERS } from "../template/limits.js";
import type { CheckFormat, FormatArguments } from "../types/format.js";
import type { KeyFormat } from "../types/key-format.js";
import { isSafeInteger } from "../values.js";
import { createKeyFormat } from "./key-format.js";
import { checkOptions } from "./options.js";

const TOKEN = /%0[1-9]\d?d|%.?|[^%]+/gsu;
const TAKES_INTEGER = "a safe integer or a bigint";

const isInteger = (value: unknown): value is number | bigint =>
  isSafeInteger(value) || typeof value === "bigint";

/** As in Go, a minus sign counts toward the width, and a longer number is written whole unless `isFixed`. */
function paddedCodec(width: number, isFixed: boolean): KindCodec {
  const write = (value: unknown): string | undefined => {
    if (!isInteger(value)) return undefined;
    const text = value < 0 ? "-" + zeroPad(-value, width - 1) : zeroPad(value, width);
    return isFixed && text.length > width ? undefined : text;
  };
  return isFixed
    ? createCodec(`${TAKES_INTEGER} of at most ${width} characters`, write, String, width)
    : createCodec(TAKES_INTEGER, write, String);
}

/** `touchesNext` says that only a fixed width can keep the verb's value apart from the next one. */
function verbCodec(verb: string, touchesNext: boolean): KindCodec | undefined {
  if (verb === "%v") return raw;
  if (verb === "%s") return primitiveCodec("a string", (value) => typeof value === "string", String);
  if (verb === "%d") return primitiveCodec(TAKES_INTEGER, isInteger, String);
  return /^%0\d+d$/.test(verb) ? paddedCodec(+verb.slice(1, -1), touchesNext) : undefined;
}

/** The run-time twin of `ParseFormat` in `types/format.ts`. */
export function parseFormat(text: string, escape: boolean): Layout {
  const literals = [""];
  const verbs: { verb: string; position: number }[] = [];
  for (const { 0: token, index: position } of text.matchAll(TOKEN)) {
    if (token === "%%" || !token.startsWith("%")) {
      literals[verbs.length] += token === "%%" ? "%" : token;
    } else {
      verbs.push({ verb: token, position });
      literals.push("");
    }
  }
  const placeholders = verbs.map(({ verb, position }, index): Placeholder => {
    const touchesNext = escape && index + 1 < verbs.length && !separates(literals[index + 1]!);
    const codec =
      verbCodec(verb, touchesNext) ??
      invalidTemplate(
        text,
        position,
        `${verb} is not a verb: use %v, %s, %d or a width as in %05d, or %% for a percent sign`,
      );
    if (index === MAX_PLACEHOLDERS) {
      invalidTemplate(text, position, `a format takes ${MAX_PLACEHOLDERS} verbs at most`);
    }
    const name = `argument ${index + 1}`;
    return { name, kind: undefined, label: `${name} (${verb})`, position, codec };
  });
  return createLayout(text, literals, placeholders, escape);
}

/**
 * A positional key format. `%v` takes any key value, `%s` a string, `%d` an integer, `%05d` an integer
 * padded with zeros, and `%%` is a percent sign. Values are escaped as in a schema.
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
