// `beginsWith`, and `range` on a placeholder whose width varies. The server is given sort keys that take in
// every wanted item, and each item's own text is then tested.
import {
  type Fields,
  invalidValue,
  isDate,
  isObject,
  missingFields,
  type Plan,
  propertyNames,
  raw,
  type Slot,
  successor,
  writeValue,
} from "../../core/internal.js";
import { invalidItem } from "../errors.js";
import { compareText } from "../items/order.js";

/** Where the wanted sort keys lie, after the text of the leading fields. `high` is not included. */
export interface TextRange {
  readonly low: string;
  /** `undefined` for no end. */
  readonly high: string | undefined;
  /** Tells this range from any other, for a cursor. */
  readonly identity: unknown;
  accepts(text: string): boolean;
}

const BOUNDS: Readonly<Record<string, (order: number) => boolean>> = {
  gt: (order) => order > 0,
  gte: (order) => order >= 0,
  lt: (order) => order < 0,
  lte: (order) => order <= 0,
};

const isText = ({ kind, codec }: Slot): boolean =>
  !!codec.custom || kind === undefined || kind === "raw" || kind === "lower" || kind.includes("|");

const greatest = (texts: readonly string[]): string =>
  texts.reduce((a, b) => (compareText(a, b) < 0 ? b : a));

/** Any text as the slot would hold it, whether or not its kind takes it as a whole value. */
function asWritten({ template }: Plan, slot: Slot, text: string): string {
  const isLowered = !slot.codec.custom && (slot.kind === "lower" || slot.kind === "uuid");
  return writeValue(template, { ...slot, codec: raw }, isLowered ? text.toLowerCase() : text);
}

export function prefixRange(plan: Plan, slot: Slot, start: unknown): TextRange {
  if (typeof start !== "string") invalidItem("beginsWith must be a string");
  if (!isText(slot) && slot.kind !== "date" && slot.kind !== "uuid")
    invalidValue(
      plan.template,
      `beginsWith needs a placeholder of text, and ${slot.label} is not one: use range`,
    );
  // A value that is only one or two dots is escaped, and a longer one that starts with them is not.
  const isDots = slot.escaped && (start === "." || start === "..");
  const whole = asWritten(plan, slot, start);
  const prefix = isDots ? asWritten(plan, slot, `${start}x`).slice(0, -1) : whole;
  const dots = isDots ? [whole, asWritten(plan, slot, "..")] : [];
  return {
    low: whole,
    high: successor(prefix),
    identity: ["beginsWith", prefix],
    accepts: (text) => text.startsWith(prefix) || dots.includes(text),
  };
}

/** The least text above the keys of all values up to `bound`. */
function ceiling(plan: Plan, slot: Slot, bound: string, isIncluded: boolean): string | undefined {
  if (slot === plan.slots.at(-1) && !slot.after) return `${bound}\0`;
  // A value that is a start of the bound is less than it, and yet the literal after it can sort its key above.
  const characters = [...bound];
  const starts = characters.map((_, length) => characters.slice(0, length).join(""));
  const ends = [...starts, ...(isIncluded ? [bound] : [])].map((start) => successor(start + slot.after));
  return ends.includes(undefined) ? undefined : greatest([bound, ...(ends as string[])]);
}

function writeBound(plan: Plan, slot: Slot, name: string, value: unknown): string {
  const { template } = plan;
  if (!Object.hasOwn(BOUNDS, name)) invalidValue(template, `${name} is not a bound: use gt, gte, lt or lte`);
  if (value == null) missingFields(template, [slot], ` in the bound ${name}`);
  if (!isText(slot) || !(typeof value === "string" || isDate(value))) {
    invalidValue(
      template,
      `${slot.label} does not sort as its values do: range takes text, dates, or a fixed-width kind such as sortable`,
    );
  }
  return typeof value === "string" && !slot.codec.custom
    ? asWritten(plan, slot, value)
    : writeValue(template, slot, value);
}

export function boundedRange(plan: Plan, slot: Slot, bounds: unknown): TextRange {
  const names = isObject(bounds) ? propertyNames(bounds).sort() : [];
  if (!names.length) missingFields(plan.template, [slot], " in the bounds");
  const texts = names.map((name) => [name, writeBound(plan, slot, name, (bounds as Fields)[name])] as const);
  const [high] = texts
    .flatMap(([name, text]) => (name[0] === "l" ? (ceiling(plan, slot, text, name === "lte") ?? []) : []))
    .sort(compareText);
  return {
    low: greatest(["", ...texts.flatMap(([name, text]) => (name[0] === "g" ? [text] : []))]),
    high,
    identity: texts,
    accepts: (text) => texts.every(([name, bound]) => BOUNDS[name]!(compareText(text, bound))),
  };
}

/** The slot's text at the start of `tail`. Where that can end in several places, `stored` is asked. */
export function textAt(plan: Plan, slot: Slot, tail: string, stored: () => string | undefined): string {
  const { codec, after, stop } = slot;
  if (codec.width) return tail.slice(0, codec.width);
  if (slot === plan.slots.at(-1)) return tail.slice(0, tail.length - after.length);
  if (plan.escape) return tail.slice(0, tail.indexOf(after[stop]!) - stop);
  const end = tail.indexOf(after);
  const text = end === tail.lastIndexOf(after) ? undefined : stored();
  return text !== undefined && tail.startsWith(text + after) ? text : tail.slice(0, end);
}
