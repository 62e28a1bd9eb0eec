import { invalidValue, KeySchemaError } from "../errors.js";
import type { KindCodec } from "../template/codec.js";
import { escapeText } from "../template/escape.js";
import { RESERVED } from "../template/reserved.js";
import { type CharacterTest, type KindShape, repeated } from "./shape.js";
import { anyText } from "./text-shapes.js";

/**
 * A kind of your own, for the `kinds` option. What `write` returns is escaped. Without `read`,
 * `parse` gives the text. With `width`, every text has that many ASCII characters.
 *
 * @example
 * ```ts
 * import { schema, type Kind } from "keyschema";
 *
 * const hex: Kind<number> = { write: (n) => n.toString(16), read: (text) => parseInt(text, 16) };
 * schema("colour:<rgb:hex>", { kinds: { hex } }).build({ rgb: 0xff8800 }); // "colour:ff8800"
 * ```
 */
export type Kind<Value, Parsed = Value> =
  | { write: (value: Value) => string; read: (text: string) => Parsed; width?: number }
  | { write: (value: Value) => string; read?: undefined; width?: number };

export type AnyKinds = Readonly<Record<string, Kind<never, unknown>>>;

export function customCodec(template: string, label: string, kind: AnyKinds[string]): KindCodec {
  const { width = 0 } = kind;
  const fits = (text: unknown): text is string =>
    typeof text === "string" &&
    (!width || (text.length === width && !/[^!-~]/.test(text) && escapeText(text) === text));
  const write = (value: unknown): string | undefined => {
    try {
      const text = value == null ? undefined : kind.write(value as never);
      return fits(text) ? text : undefined;
    } catch (cause) {
      // Another error's message may hold the value.
      const reason = cause instanceof KeySchemaError ? cause.message : "its write function threw";
      invalidValue(template, `${label} refused the value: ${reason}`, { cause });
    }
  };
  const read = (text: string): unknown => {
    try {
      if (!fits(text)) return undefined;
      const value = kind.read ? kind.read(text) : text;
      return !kind.read || write(value) === text ? value : undefined;
    } catch {
      return undefined;
    }
  };
  const written = width ? `${width} ASCII characters that need no escaping` : "a string";
  // Nothing tells whether `write` merges values, so it is taken to.
  return {
    takes: `a value that its kind writes as ${written}`,
    write,
    read,
    width,
    merges: true,
    custom: kind,
  };
}

// Registered, so that a kind from one build works in a keyspace from the other.
const SHAPE = "keyschema.shape";

/** Gives a kind of this package its exact shape. A copy of the kind loses it, since it may write otherwise. */
export function withShape<Custom extends object>(kind: Custom, shape: KindShape): Custom {
  return Object.defineProperty(kind, Symbol.for(SHAPE), { value: shape });
}

export const customShape: KindShape = (slot, nonEmpty) => {
  const exact = Object.getOwnPropertyDescriptor(slot.codec.custom, Symbol.for(SHAPE));
  if (exact) return (exact.value as KindShape)(slot, nonEmpty);
  const isPrintable: CharacterTest = (character) => /[!-~]/.test(character) && !RESERVED.test(character);
  return slot.codec.width ? repeated(isPrintable, slot.codec.width) : anyText(slot, nonEmpty);
};
