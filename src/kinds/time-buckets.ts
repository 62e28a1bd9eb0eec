import {
  between,
  calendarDay,
  digit,
  invalidValue,
  isoText,
  repeated,
  type Shape,
  TAKES_DATE,
  typeName,
  withShape,
} from "../core/internal.js";

// The earliest moment, in the spelling of the buckets. Its end completes any bucket to its start.
const EARLIEST = "0000-01-01T0000";

/** A kind that writes the first `width` characters of a moment spelled as `2026-03-09T0705`. */
function timeBucket<Width extends number>(name: string, width: Width, shape: () => Shape) {
  function write(value: Date): string {
    const iso =
      isoText(value) ?? invalidValue("", `${name} takes ${TAKES_DATE}, not this ${typeName(value)}`);
    return iso.replace(":", "").slice(0, width);
  }
  function read(text: string): Date {
    const start = text + EARLIEST.slice(width);
    return new Date(`${start.slice(0, -2)}:${start.slice(-2)}Z`);
  }
  return Object.freeze(withShape({ write, read, width }, shape));
}

const hourShape = (): Shape => [calendarDay("-"), "T", between("00", "23")];

/**
 * A kind for the UTC month of a `Date`. Its keys sort by time, and `parse` gives the month's start.
 *
 * @example
 * ```ts
 * import { schema } from "keyschema";
 * import { month } from "keyschema/kinds";
 *
 * const usageKey = schema("usage:<at:month>", { kinds: { month } });
 * usageKey.build({ at: new Date("2026-03-09T07:05Z") }); // "usage:2026-03"
 * ```
 */
export const month: {
  readonly write: (value: Date) => string;
  readonly read: (text: string) => Date;
  readonly width: 7;
} = /* @__PURE__ */ timeBucket("month", 7, () => [repeated(digit, 4), "-", between("01", "12")]);

/**
 * A kind for the UTC hour of a `Date`. Its keys sort by time, and `parse` gives the hour's start.
 *
 * @example
 * ```ts
 * import { schema } from "keyschema";
 * import { hour } from "keyschema/kinds";
 *
 * const visitsKey = schema("visits:<at:hour>", { kinds: { hour } });
 * visitsKey.build({ at: new Date("2026-03-09T07:05Z") }); // "visits:2026-03-09T07"
 * ```
 */
export const hour: {
  readonly write: (value: Date) => string;
  readonly read: (text: string) => Date;
  readonly width: 13;
} = /* @__PURE__ */ timeBucket("hour", 13, hourShape);

/**
 * A kind for the UTC minute of a `Date`. Its keys sort by time, and `parse` gives the minute's start.
 *
 * @example
 * ```ts
 * import { schema } from "keyschema";
 * import { minute } from "keyschema/kinds";
 *
 * const rateKey = schema("rate:<at:minute>", { kinds: { minute } });
 * rateKey.build({ at: new Date("2026-03-09T07:05Z") }); // "rate:2026-03-09T0705"
 * ```
 */
export const minute: {
  readonly write: (value: Date) => string;
  readonly read: (text: string) => Date;
  readonly width: 15;
} = /* @__PURE__ */ timeBucket("minute", 15, () => [hourShape(), between("00", "59")]);
