// The list of the kinds that have a name. The compiler's types and all messages are derived from it.
import { bigint, bigintShape } from "./bigint.js";
import { bool, boolShape } from "./bool.js";
import { date, dateShape } from "./date.js";
import { datetime, datetimeShape } from "./datetime.js";
import { int, intShape } from "./int.js";
import { lower, lowerShape } from "./lower.js";
import { number, numberShape } from "./number.js";
import { raw, rawShape } from "./raw.js";
import type { KindShape } from "./shape.js";
import { sortable, sortableShape } from "./sortable.js";
import { uuid, uuidShape } from "./uuid.js";

export const builtInKinds = [int, number, bigint, bool, lower, raw, uuid, date, datetime, sortable] as const;

export type BuiltInName = (typeof builtInKinds)[number]["name"];

/** Apart from the kinds, so that a bundle that never looks for overlaps leaves the shapes out. */
export const builtInShapes: Record<BuiltInName, KindShape> = {
  int: intShape,
  number: numberShape,
  bigint: bigintShape,
  bool: boolShape,
  lower: lowerShape,
  raw: rawShape,
  uuid: uuidShape,
  date: dateShape,
  datetime: datetimeShape,
  sortable: sortableShape,
};
