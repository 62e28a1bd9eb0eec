// Prefixes, globs and ranges. People delete by these, so anything that might be an accident is refused.
import { adapted } from "../build/builder.js";
import { isSpellingOf, propertyNames } from "../build/field-lookup.js";
import { bindFields, type BoundTexts, fixedTexts, unboundSlots, writeValue } from "../build/general.js";
import { pathsOf, type Plan } from "../build/plan.js";
import { invalidValue, missingFields } from "../errors.js";
import type { Slot } from "../template/layout.js";
import { isBare, isObject } from "../values.js";

export interface KeyRange {
  gte: string;
  lt: string | undefined;
}

const WIDENS = ": leave a field or the argument out to select more keys";

export function isEmptyObject(value: unknown): boolean {
  return isObject(value) && value.constructor === Object && !propertyNames(value).length;
}

/** Binds the argument's fields, and refuses it unless each of its properties gives a slot its value. */
export function bindStrictly(plan: Plan, argument: unknown, advice?: string): BoundTexts {
  const { template } = plan;
  const pathOf = (slot: Slot) => pathsOf(plan)[slot.first]!;

  function check(object: unknown, slots: readonly Slot[], depth: number): void {
    const names = isObject(object) ? propertyNames(object) : [];
    if (!names.length) missingFields(template, slots, advice);
    for (const name of names) {
      const named = slots.filter((slot) => isSpellingOf(pathOf(slot)[depth]!, name));
      const nested = named.filter((slot) => pathOf(slot)[depth + 1]);
      const value = (object as Record<string, unknown>)[name];
      if (!named.length) invalidValue(template, `the property ${name} names no placeholder`);
      if (value == null) missingFields(template, named, advice);
      if (nested.length) check(value, nested, depth + 1);
    }
  }

  const values = adapted(plan, argument);
  if (values == null || !isBare(values)) check(values, plan.slots, 0);
  return bindFields(plan, [], values);
}

/** Binds the first of `args`. No argument at all selects every key. */
export function bindSelection(plan: Plan, args: readonly unknown[]): BoundTexts {
  return args.length ? bindStrictly(plan, args[0], WIDENS) : [];
}

/** The text before the first unbound slot, and that slot. */
function leadingText(plan: Plan, texts: BoundTexts): [text: string, next: Slot | undefined] {
  const open = unboundSlots(plan, texts);
  const next = open[0];
  // A repeat of a leading placeholder may stand anywhere.
  const stranded =
    next && plan.slots.filter((slot) => slot.first > next.first && !open.includes(slot)).at(-1);
  if (stranded) {
    const gap = open.filter((slot) => slot.first < stranded.first);
    missingFields(plan.template, gap, ` before ${stranded.label}: give leading fields, or use glob`);
  }
  return [fixedTexts(plan, texts)[0]!, next];
}

export function prefixOf(plan: Plan, args: readonly unknown[]): string {
  const [text, next] = leadingText(plan, bindSelection(plan, args));
  if (!next) invalidValue(plan.template, "a prefix needs a placeholder left open: use build for a whole key");
  return text || invalidValue(plan.template, "the prefix would be empty, and match every key in the store");
}

export function globOf(plan: Plan, args: readonly unknown[]): string {
  const texts = bindSelection(plan, args);
  const wildcards = unboundSlots(plan, texts).map(({ codec }) => "?".repeat(codec.width) || "*");
  return fixedTexts(plan, texts)
    .map((text, index) => text.replace(/[*?[\]\\]/g, "\\$&") + (wildcards[index] ?? ""))
    .join("");
}

/** The least text above all that start with `prefix`. Code point order is UTF-8 byte order. */
export function successor(prefix: string): string | undefined {
  const characters = [...prefix];
  for (let last; (last = characters.pop()?.codePointAt(0)) !== undefined;) {
    if (last < 0x10ffff)
      return characters.join("") + String.fromCodePoint(last === 0xd7ff ? 0xe000 : last + 1);
  }
  return undefined;
}

export function rangeOf(plan: Plan, args: readonly unknown[]): KeyRange {
  const { template } = plan;
  const [leading, bounds] = args;
  const isBounded = args.length > 1;
  const boundsFirst = isBounded && isEmptyObject(leading);
  const [prefix, next] = leadingText(plan, bindSelection(plan, boundsFirst ? [] : args));
  if (!isBounded) return { gte: prefix, lt: next ? successor(prefix) : prefix + "\0" };
  if (!next?.codec.width) {
    invalidValue(template, "bounds need a next placeholder of a fixed-width kind, such as sortable or date");
  }

  const names = isObject(bounds) ? propertyNames(bounds) : [];
  if (!names.length) missingFields(template, [next], " in the bounds");
  // Fixed-width text is ASCII, so these compare as their bytes do.
  let low = "";
  let high: string | undefined;
  for (const name of names) {
    if (!/^[gl]te?$/.test(name)) invalidValue(template, `${name} is not a bound: use gt, gte, lt or lte`);
    const value =
      (bounds as Record<string, unknown>)[name] ?? missingFields(template, [next], ` in the bound ${name}`);
    const text = writeValue(template, next, value);
    const edge = name === "gt" || name === "lte" ? successor(text)! : text;
    if (name[0] === "g") low = edge > low ? edge : low;
    else if (!high || edge < high) high = edge;
  }
  return { gte: prefix + low, lt: high ? prefix + (high < low ? low : high) : successor(prefix) };
}
