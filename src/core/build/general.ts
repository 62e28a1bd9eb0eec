// The general way from values to a key. Every error comes from here: faster builders hand over on any doubt.
import { invalidValue, missingFields } from "../errors.js";
import { writerOf } from "../kinds/writer.js";
import type { Layout, Slot } from "../template/layout.js";
import { MAX_LENGTH } from "../template/limits.js";
import { isBare, typeName } from "../values.js";
import { readField } from "./field-lookup.js";
import { pathsOf, type Plan } from "./plan.js";

/** The written text of each slot that has a value. */
export type BoundTexts = (string | undefined)[];

function refuseLength(template: string, culprit: string): never {
  invalidValue(template, `${culprit} would make the key longer than ${MAX_LENGTH} characters`);
}

export function writeValue(template: string, slot: Slot, value: unknown): string {
  const { label, codec } = slot;
  const written = writerOf(slot)(value);
  if (written !== undefined) return written;
  const text = codec.write(value);
  if (text === undefined) {
    const advice = slot.kind || isBare(value) ? "" : ": use hash, list or stringable from keyschema/kinds";
    invalidValue(template, `${label} takes ${codec.takes}, not this ${typeName(value)}${advice}`);
  }
  if (text.length > MAX_LENGTH) refuseLength(template, label);
  invalidValue(template, `${label} cannot hold a lone surrogate`);
}

/** Adds `values`, one for each slot from `offset` on, to a copy of `bound`. Nullish ones are skipped. */
export function bindValues(
  { template, slots }: Layout,
  bound: BoundTexts,
  values: readonly unknown[],
  offset = 0,
): BoundTexts {
  const texts = [...bound];
  let length = 0;
  values.forEach((value, index) => {
    const { first, label } = slots[offset + index]!;
    if (value == null) return;
    // A repeat may be escaped differently, so each occurrence is written by itself.
    slots.forEach((slot, at) => {
      if (slot.first !== first) return;
      const text = writeValue(template, slot, value);
      if (texts[at] === undefined) length += text.length;
      if (length > MAX_LENGTH) refuseLength(template, label);
      if ((texts[at] ??= text) !== text) invalidValue(template, `${label} already has another value`);
    });
  });
  return texts;
}

export function bindFields(plan: Plan, bound: BoundTexts, values: unknown): BoundTexts {
  const { template, slots } = plan;
  const bare = values != null && isBare(values);
  if (bare && (!slots[0] || slots.some((slot) => slot.first))) {
    invalidValue(template, `expected an object of fields, not this ${typeName(values)}`);
  }
  const read = (slot: Slot, index: number): unknown =>
    slot.first < index ? undefined : readField(template, slot.label, values, pathsOf(plan)[index]!);
  return bindValues(plan, bound, bare ? [values] : slots.map(read));
}

export function unboundSlots({ slots }: Layout, texts: BoundTexts): Slot[] {
  return slots.filter((_, index) => texts[index] === undefined);
}

/** The text around the unbound slots: the literals, with bound values folded in. */
export function fixedTexts({ head, slots }: Layout, texts: BoundTexts): string[] {
  const pieces = [[head]];
  slots.forEach(({ after }, index) => {
    const text = texts[index];
    if (text === undefined) pieces.push([after]);
    else pieces.at(-1)!.push(text, after);
  });
  // Joining gives flat strings, which later keys copy faster than a tree of concatenations.
  return pieces.map((piece) => piece.join(""));
}

export function completeKey(layout: Layout, texts: BoundTexts): string {
  const [key, ...others] = fixedTexts(layout, texts);
  if (others.length) missingFields(layout.template, unboundSlots(layout, texts));
  if (key!.length > MAX_LENGTH) refuseLength(layout.template, "these values");
  return key || invalidValue(layout.template, "the key would be empty");
}
