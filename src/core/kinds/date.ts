import { isDate } from "../values.js";
import { type BuiltInKind, createCodec } from "./define.js";
import { between, digit } from "./digit-shapes.js";
import { either, type KindShape, oneOf, repeated, type Shape } from "./shape.js";

export const TAKES_DATE = "a valid Date of the years 0 to 9999";

/** The ISO 8601 text of a `Date`, or `undefined` for any other value. */
export function isoText(value: unknown): string | undefined {
  // The copy ignores the `toJSON` or `toISOString` of a Date that prints its own time zone.
  const text = isDate(value) ? (new Date(+value).toJSON() as string | null) : null;
  // An invalid Date gives null, and only the years 0 to 9999 are written in 24 characters.
  return text?.length === 24 ? text : undefined;
}

export const date: BuiltInKind<"date", Date, 10> = {
  name: "date",
  merges: true,
  ...createCodec(
    TAKES_DATE,
    (value) => isoText(value)?.slice(0, 10),
    (text) => new Date(text),
    10,
  ),
};

/** Every day of the calendar, with `dash` between year, month and day. */
export function calendarDay(dash: string): Shape {
  const fourfold = either(["0", oneOf("48")], [oneOf("2468"), oneOf("048")], [oneOf("13579"), oneOf("26")]);
  const leapYear = either([digit, digit, fourfold], [either(fourfold, "00"), "00"]);
  const monthAndDay = either(
    [between("01", "12"), dash, between("01", "28")],
    [either("01", between("03", "12")), dash, either("29", "30")],
    [either(["0", oneOf("13578")], "10", "12"), dash, "31"],
  );
  return either([repeated(digit, 4), dash, monthAndDay], [leapYear, `${dash}02${dash}29`]);
}

export const dateShape: KindShape = () => calendarDay("-");
