import type { NamedTypes } from "./types.js";

/** Each function gives `undefined` for what it refuses. */
export interface NamedCodec {
  readonly expected: string;
  readonly write: (value: unknown) => string | undefined;
  readonly read: (text: string) => unknown;
}

const INTEGER = /^-?\d+$/;
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

function numberCodec(expected: string, form: RegExp, isValid: (value: unknown) => boolean): NamedCodec {
  return {
    expected,
    write: (value) => (isValid(value) ? String(value) : undefined),
    read: (text) => (form.test(text) && isValid(Number(text)) ? Number(text) : undefined),
  };
}

export const NAMED_CODECS: Readonly<Record<keyof NamedTypes, NamedCodec>> = {
  text: {
    expected: "a string",
    write: (value) => (typeof value === "string" ? value : undefined),
    read: (text) => text,
  },
  int: numberCodec("a safe integer", INTEGER, Number.isSafeInteger),
  number: numberCodec("a finite number", DECIMAL, Number.isFinite),
  bigint: {
    expected: "a bigint",
    write: (value) => (typeof value === "bigint" ? String(value) : undefined),
    read: (text) => (INTEGER.test(text) ? BigInt(text) : undefined),
  },
  bool: {
    expected: "a boolean",
    write: (value) => (typeof value === "boolean" ? String(value) : undefined),
    read(text) {
      if (text === "true" || text === "1") return true;
      return text === "false" || text === "0" ? false : undefined;
    },
  },
};
