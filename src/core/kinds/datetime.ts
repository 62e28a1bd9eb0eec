import { calendarDay, isoText, TAKES_DATE } from "./date.js";
import { type BuiltInKind, createCodec } from "./define.js";
import { between, digit } from "./digit-shapes.js";
import { type KindShape, repeated } from "./shape.js";

/** ISO 8601's basic format, which has no colon to escape: `20260309T100000.000Z`. */
export const datetime: BuiltInKind<"datetime", Date, 20> = {
  name: "datetime",
  ...createCodec(
    TAKES_DATE,
    (value) => isoText(value)?.replace(/[-:]/g, ""),
    (text) => new Date(text.replace(/^(....)(..)(.....)(..)/, "$1-$2-$3:$4:")),
    20,
  ),
};

export const datetimeShape: KindShape = () => [
  calendarDay(""),
  "T",
  between("00", "23"),
  repeated(between("00", "59"), 2),
  ".",
  repeated(digit, 3),
  "Z",
];
