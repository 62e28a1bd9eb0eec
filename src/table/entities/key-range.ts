import {
  bindFields,
  type Fields,
  invalidValue,
  isSpellingOf,
  missingFields,
  pathsOf,
  type Plan,
  rangeOf,
  readField,
  type Step,
  unboundSlots,
} from "../../core/internal.js";
import { invalidItem } from "../errors.js";
import { compareText } from "../items/order.js";
import { checkedKey, fitsKey } from "../items/limits.js";
import { type KeyPlans, slotsUsing, uses } from "./definition.js";
import { buildKey, type ItemKeys } from "./item-keys.js";
import { boundedRange, prefixRange, textAt } from "./text-range.js";

/** A partition and its sort keys from `from` to `to`. Tables include both ends; keys from `excluded` on are dropped. */
export interface PartitionRange {
  readonly pk: string;
  readonly from?: string | undefined;
  readonly to?: string | undefined;
  readonly excluded?: string | undefined;
  /** Where those ends take in more than is wanted. `stored` gives the slots' texts from the item's fields. */
  readonly sieve?: {
    readonly identity: unknown;
    accepts(sortKey: string, stored: () => readonly (string | undefined)[]): boolean;
  };
}

const samePath = (a: readonly Step[], b: readonly Step[]): boolean =>
  a.length === b.length && a.every((step, index) => isSpellingOf(step, b[index]!.exact));

/** The values for the sort key, nested by placeholder, and whether that is all of them. */
function sortKeyValues(
  { pk, sk }: KeyPlans & { sk: Plan },
  fields: Fields,
): { values: Fields; isWhole: boolean } {
  const values: Fields = {};
  let isWhole = true;
  sk.slots.forEach(({ label }, index) => {
    const path = pathsOf(sk)[index]!;
    const value = readField(sk.template, label, fields, path);
    isWhole &&= value != null;
    // A field that the partition key needs is always given, so after a gap in the sort key it is left out.
    if (value == null || (!isWhole && pathsOf(pk).some((other) => samePath(other, path)))) return;
    let owner = values;
    for (const { exact } of path.slice(0, -1)) {
      owner[exact] ??= {};
      owner = owner[exact] as Fields;
    }
    owner[path.at(-1)!.exact] = value;
  });
  return { values, isWhole };
}

/** An end that is too long to send is left open, and `excluded` does the work. */
function between(pk: string, gte: string, lt: string | undefined): PartitionRange {
  const from = checkedKey("sk", gte) || undefined;
  return { pk, from, to: lt && fitsKey("sk", lt) ? lt : undefined, excluded: lt };
}

export function keyRange(keys: ItemKeys, plans: KeyPlans, given: unknown, options: Fields): PartitionRange {
  const { range: bounds, beginsWith } = options;
  if (bounds !== undefined && beginsWith !== undefined) invalidItem("give range or beginsWith, and not both");
  const narrowing = beginsWith !== undefined ? "beginsWith" : bounds !== undefined && "range";
  const fields = keys.keyFields(given, "the fields to match");
  const { sk } = plans;
  for (const [field, value] of Object.entries(fields)) {
    // Ignoring an unknown field or a missing value would select more items than were meant.
    if (!uses(plans.pk, field) && !uses(sk, field))
      invalidValue(plans.pk.template, `the property ${field} names no placeholder`);
    if (value == null && uses(sk, field))
      missingFields(sk!.template, slotsUsing(sk, field), ": leave a field out to match any value");
  }
  const pk = buildKey("pk", plans.pk, fields);
  if (!sk) return narrowing ? invalidItem(`${narrowing} needs a sort key`) : { pk };

  const { values, isWhole } = sortKeyValues({ pk: plans.pk, sk }, fields);
  const leading = Object.keys(values).length ? [values] : [];
  const { gte, lt } = rangeOf(sk, leading);
  if (!narrowing)
    return isWhole
      ? { pk, from: checkedKey("sk", gte) || undefined, to: gte || undefined }
      : between(pk, gte, lt);

  const [next] = unboundSlots(sk, bindFields(sk, [], values));
  if (!next)
    invalidValue(sk.template, `${narrowing} needs a placeholder left open: leave the last field out`);
  if (narrowing === "range" && next.codec.width) {
    const exact = rangeOf(sk, [values, bounds]);
    return between(pk, exact.gte, exact.lt);
  }
  const range = narrowing === "range" ? boundedRange(sk, next, bounds) : prefixRange(sk, next, beginsWith);
  const { low, high, identity } = range;
  const accepts = (sortKey: string, stored: () => readonly (string | undefined)[]): boolean =>
    range.accepts(textAt(sk, next, sortKey.slice(gte.length), () => stored()[next.first]));
  const end = high === undefined ? lt : gte + (compareText(high, low) < 0 ? low : high);
  return { ...between(pk, gte + low, end), sieve: { identity, accepts } };
}
