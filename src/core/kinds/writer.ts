import { escapeText, isPlain, verbatim } from "../template/escape.js";
import type { Slot } from "../template/layout.js";
import { raw } from "./raw.js";

/** From a value to its text in the key, or `undefined` if it is refused. */
export type Writer = (value: unknown) => string | undefined;

// Up to this length, reading the characters one by one is as quick as starting a regular expression.
const LONGEST_SCANNED = 32;

/** What a writer captures is constant, so the engine can inline it into a generated builder. */
export function writerOf({ codec: { write, width }, escaped, separator }: Slot): Writer {
  if (width) return write;
  const encode = (text: string): string | undefined => {
    if (!escaped) return verbatim(text);
    const needsNoScan =
      text.length > LONGEST_SCANNED && isPlain(text) && !(separator && text.includes(separator));
    return needsNoScan ? text : escapeText(text, separator);
  };
  const writeAny: Writer = (value) => {
    const text = write(value);
    return text && encode(text);
  };
  if (write !== raw.write || separator) return writeAny;
  // Most values are strings and numbers with no kind, and a number has no reserved character.
  return (value) =>
    typeof value === "string"
      ? encode(value)
      : Number.isFinite(value)
        ? `${value as number}`
        : writeAny(value);
}
