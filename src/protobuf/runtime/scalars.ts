import { ScalarType } from "@bufbuild/protobuf";
import { typeName } from "../../core/internal.js";
import type { AnyAttribute } from "../../table/items/attribute.js";
import { toBigInt } from "../../table/items/decimal.js";
import { checkedText, numberText } from "../../table/items/marshal.js";
import { badStored, badValue, stored, type ProtoCodec } from "./proto-codec.js";

const INTEGER = /^-?\d{1,21}$/;
const DECIMAL = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;

/** `NaN` for text that is no decimal, which `Number` alone might still read. */
const parseNumber = (text: string): number => (DECIMAL.test(text) ? Number(text) : NaN);

/** `undefined` for a fraction, and for a number too long for any field. */
export function storedInteger(attribute: AnyAttribute, path: string): bigint | undefined {
  const text = stored(attribute, "N", path);
  if (INTEGER.test(text)) return BigInt(text);
  return Math.abs(parseNumber(text)) < 1e21 ? toBigInt(text) : undefined;
}

function integerCodec(min: bigint, max: bigint, convert: (value: bigint) => unknown): ProtoCodec {
  const expected = `an integer from ${min} to ${max}`;
  const [least, most] = [Number(min), Number(max)];
  const fits = (value: unknown): value is bigint => typeof value === "bigint" && value >= min && value <= max;
  return {
    encode(value, path) {
      if (Number.isSafeInteger(value) && (value as number) >= least && (value as number) <= most)
        return { N: String(value) };
      const exact = typeof value === "string" && INTEGER.test(value) ? BigInt(value) : value;
      return fits(exact) ? { N: String(exact) } : badValue(path, expected);
    },
    decode(attribute, path) {
      const value = storedInteger(attribute, path);
      return fits(value) ? convert(value) : badStored(path, expected);
    },
  };
}

export const doubleCodec: ProtoCodec = {
  encode(value, path) {
    if (typeof value !== "number") badValue(path, "a number");
    // Only the extremes need the exact, slower test.
    const size = Math.abs(value);
    return { N: size > 1e-129 && size < 1e125 ? String(value) : numberText(value, path) };
  },
  decode(attribute, path) {
    const value = parseNumber(stored(attribute, "N", path));
    return Number.isFinite(value) ? value : badStored(path, "a number that fits a double");
  },
};

/** So that other readers see 0.1 rather than 0.10000000149011612. */
function shortDecimal(float: number): number {
  if (Number.isSafeInteger(float)) return float;
  for (let digits = 6; digits <= 9; digits++) {
    const short = Number(float.toPrecision(digits));
    if (Math.fround(short) === float) return short;
  }
  return float;
}

const floatCodec: ProtoCodec = {
  encode(value, path) {
    const float = typeof value === "number" ? Math.fround(value) : NaN;
    return Number.isFinite(float)
      ? { N: String(shortDecimal(float)) }
      : badValue(path, "a finite number that fits a float");
  },
  decode(attribute, path) {
    const float = Math.fround(parseNumber(stored(attribute, "N", path)));
    return Number.isFinite(float) ? float : badStored(path, "a number that fits a float");
  },
};

const boolCodec: ProtoCodec = {
  encode: (value, path) => (typeof value === "boolean" ? { BOOL: value } : badValue(path, "a boolean")),
  decode: (attribute, path) => stored(attribute, "BOOL", path),
};

const stringCodec: ProtoCodec = {
  encode: (value, path) =>
    typeof value === "string" ? { S: checkedText(value, path) } : badValue(path, "a string"),
  decode: (attribute, path) => stored(attribute, "S", path),
};

const bytesCodec: ProtoCodec = {
  encode: (value, path) =>
    typeName(value) === "Uint8Array"
      ? { B: new Uint8Array(value as Uint8Array) }
      : badValue(path, "a Uint8Array"),
  decode: (attribute, path) => new Uint8Array(stored(attribute, "B", path)),
};

export function scalarCodec(type: ScalarType, longAsString = false): ProtoCodec {
  const long = longAsString ? String : BigInt;
  switch (type) {
    case ScalarType.STRING:
      return stringCodec;
    case ScalarType.BOOL:
      return boolCodec;
    case ScalarType.BYTES:
      return bytesCodec;
    case ScalarType.DOUBLE:
      return doubleCodec;
    case ScalarType.FLOAT:
      return floatCodec;
    case ScalarType.INT32:
    case ScalarType.SINT32:
    case ScalarType.SFIXED32:
      return integerCodec(-(2n ** 31n), 2n ** 31n - 1n, Number);
    case ScalarType.UINT32:
    case ScalarType.FIXED32:
      return integerCodec(0n, 2n ** 32n - 1n, Number);
    case ScalarType.INT64:
    case ScalarType.SINT64:
    case ScalarType.SFIXED64:
      return integerCodec(-(2n ** 63n), 2n ** 63n - 1n, long);
    case ScalarType.UINT64:
    case ScalarType.FIXED64:
      return integerCodec(0n, 2n ** 64n - 1n, long);
  }
}
