import type { AttributeCondition, Update } from "./driver.js";

/** Whatever was there before, what is set exists afterwards, as does an upsert's item, and what is removed does not. */
function isMadeTrue(test: AttributeCondition, { set, initial, remove }: Update): boolean {
  if (!("operator" in test)) return false;
  if (test.operator === "absent") return remove.includes(test.attribute);
  return test.operator === "exists" && Object.hasOwn({ ...initial, ...set }, test.attribute);
}

/** Whether a condition that held before the update is sure to hold after it. */
function survives(condition: AttributeCondition, update: Update): boolean {
  if ("all" in condition) return condition.all.every((part) => survives(part, update));
  if ("any" in condition) {
    const { any } = condition;
    return any.some((part) => isMadeTrue(part, update)) || any.every((part) => survives(part, update));
  }
  const { attribute, operator } = condition;
  if (update.remove.includes(attribute)) return false;
  if (operator === "exists") return true;
  // An update that can create its item has the key attributes in `initial`.
  return !Object.hasOwn({ ...update.initial, ...update.set, ...update.add }, attribute);
}

/** Whether an update that is applied twice leaves the same item, and gives the same answer, as once. */
export function isIdempotent(update: Update, condition: AttributeCondition | undefined): boolean {
  const accumulates =
    Object.keys(update.append).length > 0 || Object.values(update.add).some((value) => "N" in value);
  return !accumulates && (!condition || survives(condition, update));
}
