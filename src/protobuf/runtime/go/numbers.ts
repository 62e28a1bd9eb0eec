// Numbers and times, written as the Go code writes them.
import { invalidItem } from "../../../table/errors.js";
import { NANOS_IN, type Time, type UnixUnit } from "../time.js";

/**
 * Writes a `float` or a `double` in a key as Go does. The files that `protoc-gen-keyschema` writes
 * under `layout=go` use it in place of the kind `number`.
 *
 * @example
 * ```ts
 * import { schema } from "keyschema";
 * import { goFloat } from "keyschema/protobuf/go";
 *
 * schema("<weight:number>", { escape: false, kinds: { number: goFloat } }).build({ weight: 1.5 }); // "1.5E+00"
 * ```
 */
export const goFloat: { write: (value: number) => string; read: (text: string) => number } = {
  write(value) {
    if (!Number.isFinite(value)) throw new TypeError("expected a finite number");
    const [digits, exponent] = value.toExponential().split("e") as [string, string];
    return `${Object.is(value, -0) ? "-0" : digits}E${exponent[0]}${exponent.slice(1).padStart(2, "0")}`;
  },
  read: Number,
};

/**
 * The time in whole units, to the nearest. Go counts all but seconds through 64 bits of nanoseconds,
 * which wrap around outside the years 1678 to 2261. With `testedPath`, such a time is refused.
 */
export function unixCount({ seconds, nanos }: Time, unit: UnixUnit, testedPath?: string): bigint {
  const step = NANOS_IN[unit];
  const rounded = seconds * NANOS_IN.unix_second + ((BigInt(nanos) + step / 2n) / step) * step;
  const counted = unit === "unix_second" ? rounded : BigInt.asIntN(64, rounded);
  if (counted !== rounded && testedPath !== undefined)
    invalidItem(`${testedPath} can only be compared with a time in the years 1678 to 2261`);
  return counted / step;
}
