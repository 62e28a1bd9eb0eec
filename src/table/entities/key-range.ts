import {
  type Fields,
  invalidValue,
  isSpellingOf,
  missingFields,
  pathsOf,
  type Plan,
  rangeOf,
  readField,
  type Step,
} from "../../core/internal.js";
import { invalidItem } from "../errors.js";
import { checkedKey, fitsKey } from "../items/limits.js";
import { type KeyPlans, slotsUsing, uses } from "./definition.js";
import { buildKey, type ItemKeys } from "./item-keys.js";

/** A partition and its sort keys from `from` to `to`. Tables include both ends; keys from `excluded` on are dropped. */
export interface PartitionRange {
  readonly pk: string;
  readonly from?: string | undefined;
  readonly to?: string | undefined;
  readonly excluded?: string | undefined;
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

export function keyRange(keys: ItemKeys, plans: KeyPlans, given: unknown, bounds: unknown): PartitionRange {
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
  if (!sk) return bounds === undefined ? { pk } : invalidItem("range needs a sort key");

  const { values, isWhole } = sortKeyValues({ pk: plans.pk, sk }, fields);
  const leading = Object.keys(values).length ? [values] : [];
  const { gte, lt } = rangeOf(sk, bounds === undefined ? leading : [values, bounds]);
  const from = checkedKey("sk", gte) || undefined;
  if (isWhole) return { pk, from, to: from };
  // An end that is too long to send is left open, and `excluded` does the work.
  return { pk, from, to: lt !== undefined && fitsKey("sk", lt) ? lt : undefined, excluded: lt };
}
