import { isPlain, unescapeText, verbatim } from "../template/escape.js";
import type { Layout } from "../template/layout.js";
import { MAX_LENGTH } from "../template/limits.js";
import type { Fields } from "../values.js";
import { splitUnescaped } from "./split-unescaped.js";

/** Cuts a key into its values' texts. Escaping leaves only one place for each cut. */
function splitEscaped({ head, slots }: Layout, key: string): string[] | undefined {
  const texts: string[] = [];
  let start = head.length;
  for (const { codec, after, stop } of slots) {
    let end = start + codec.width;
    if (!codec.width) {
      end =
        texts.length + 1 < slots.length ? key.indexOf(after[stop]!, start) - stop : key.length - after.length;
    }
    if (end < start || !key.startsWith(after, end)) return undefined;
    texts.push(key.slice(start, end));
    start = end + after.length;
  }
  return start === key.length ? texts : undefined;
}

function setField(target: Fields, name: string, value: unknown): void {
  if (!name.includes(".") && name !== "__proto__") {
    target[name] = value;
    return;
  }
  name.split(".").reduce((object, step, index, steps) => {
    if (!Object.hasOwn(object, step)) {
      const field = index + 1 < steps.length ? {} : value;
      Object.defineProperty(object, step, {
        value: field,
        enumerable: true,
        writable: true,
        configurable: true,
      });
    }
    return object[step] as Fields;
  }, target);
}

/** The values in a key, or `undefined` for anything that `build` could not have returned. */
export function parseKey(layout: Layout, key: unknown): Fields | undefined {
  if (typeof key !== "string" || !key || key.length > MAX_LENGTH || !key.startsWith(layout.head))
    return undefined;
  const texts: (string | undefined)[] | undefined = (layout.escape ? splitEscaped : splitUnescaped)(
    layout,
    key,
  );
  if (!texts) return undefined;

  const values: Fields = {};
  for (let index = 0; index < texts.length; index++) {
    const { name, codec, escaped, separator, first } = layout.slots[index]!;
    let text = texts[index];
    if (!isPlain(text!)) text = texts[index] = escaped ? unescapeText(text!, separator) : verbatim(text!);
    const value = text !== undefined && text === texts[first] ? codec.read(text) : undefined;
    if (value === undefined) return undefined;
    setField(values, name, value);
  }
  return values;
}
