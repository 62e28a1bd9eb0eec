import { escapeText, RESERVED } from "../template/escape.js";
import { invalidValue, KeySchemaError } from "../errors.js";
import type { Kind } from "../types/kinds.js";
import { isDate } from "../values.js";

/** How one kind of placeholder turns values into text, before escaping, and back. */
export interface Codec {
  /** What `write` accepts, for messages. */
  readonly takes: string;
  /** `undefined` for a value that it refuses. */
  readonly write: (value: unknown) => string | undefined;
  /** `undefined` for text that `write` cannot give. */
  readonly read: (text: string) => unknown;
  /** 0 where the width varies. */
  readonly width: number;
  readonly custom?: true;
}

export type CustomKinds = Readonly<Record<string, Kind<never, unknown>>>;

/** `guess` may be loose: a text counts only if its guess is written as that same text. */
function codec(takes: string, write: Codec["write"], guess: Codec["read"] = String, width = 0): Codec {
  const read = (text: string): unknown => {
    const value = guess(text);
    return write(value) === text ? value : undefined;
  };
  return { takes, write, read, width };
}

export function primitiveCodec(
  takes: string,
  accepts: (value: unknown) => boolean,
  guess?: Codec["read"],
): Codec {
  return codec(takes, (value) => (accepts(value) ? String(value) : undefined), guess);
}

export const isSafeInteger = Number.isSafeInteger as (value: unknown) => value is number;

function isoText(value: unknown): string | undefined {
  // Only the years 0 to 9999 are written in 24 characters.
  // The copy ignores the `toJSON` or `toISOString` of a Date that prints its own time zone.
  const text = isDate(value) && !Number.isNaN(+value) ? new Date(+value).toISOString() : "";
  return text.length === 24 ? text : undefined;
}

const DATE = "a valid Date of the years 0 to 9999";
const INTEGER = "a safe integer";
const SORTABLE_OFFSET = 10n ** 16n;

const plain = codec(`a string, a finite number, a bigint, a boolean or ${DATE}`, (value) => {
  if (typeof value === "string") return value;
  const isPrimitive = Number.isFinite(value) || typeof value === "bigint" || typeof value === "boolean";
  return isPrimitive ? `${value as number}` : isoText(value);
});

export const builtInCodecs = {
  raw: plain,
  int: primitiveCodec(INTEGER, isSafeInteger, Number),
  number: primitiveCodec("a finite number", Number.isFinite, Number),
  bigint: primitiveCodec(
    "a bigint",
    (value) => typeof value === "bigint",
    (text) => /^-?\d+$/.test(text) && BigInt(text),
  ),
  bool: primitiveCodec(
    "a boolean",
    (value) => typeof value === "boolean",
    (text) => text === "true",
  ),
  lower: codec("a string", (value) => (typeof value === "string" ? value.toLowerCase() : undefined)),
  uuid: codec(
    "a UUID",
    (value) =>
      typeof value === "string" && /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i.test(value)
        ? value.toLowerCase()
        : undefined,
    String,
    36,
  ),
  date: codec(
    DATE,
    (value) => isoText(value)?.slice(0, 10),
    (text) => new Date(text),
    10,
  ),
  datetime: codec(
    DATE,
    (value) => isoText(value)?.replace(/[-:]/g, ""),
    (text) => new Date(text.replace(/^(....)(..)(.....)(..)/, "$1-$2-$3:$4:")),
    20,
  ),
  sortable: codec(
    INTEGER,
    (value) => {
      if (!isSafeInteger(value)) return undefined;
      return value < 0 ? "-" + zeroPad(SORTABLE_OFFSET + BigInt(value), 16) : zeroPad(value, 17);
    },
    (text) => (/^-\d{16}$/.test(text) ? Number(-BigInt(text) - SORTABLE_OFFSET) : Number(text)),
    17,
  ),
};

function zeroPad(value: number | bigint, width: number): string {
  return String(value).padStart(width, "0");
}

function padCodec(width: number): Codec {
  return codec(
    `${INTEGER} ≥ 0 of at most ${width} digits`,
    (value) =>
      isSafeInteger(value) && value >= 0 && value < 10 ** width ? zeroPad(value, width) : undefined,
    Number,
    width,
  );
}

function customCodec(template: string, label: string, kind: CustomKinds[string]): Codec {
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
  return { takes: `a value that its kind writes as ${written}`, write, read, width, custom: true };
}

/** The codec for `<name>` or `<name:kind>`, or `undefined` if there is no such kind. */
export function findCodec(
  template: string,
  label: string,
  kind: string | undefined,
  customKinds: CustomKinds,
): Codec | undefined {
  if (kind === undefined) return plain;
  if (kind.includes("|")) {
    const words = kind.split("|");
    return words.every((word) => word && !RESERVED.test(word))
      ? primitiveCodec("one of its words", (value) => words.includes(value as string))
      : undefined;
  }
  // The user's kinds come first, so that a new built-in kind can never change their keys.
  if (Object.hasOwn(customKinds, kind)) return customCodec(template, label, customKinds[kind]!);
  if (Object.hasOwn(builtInCodecs, kind)) return builtInCodecs[kind as keyof typeof builtInCodecs];
  return /^pad\([1-9]\d?\)$/.test(kind) ? padCodec(+kind.slice(4, -1)) : undefined;
}
