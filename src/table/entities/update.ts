import type { Fields } from "../../core/internal.js";
import type { Signal } from "../../support/abort.js";
import { booleanOption, callOptions, fromDriver } from "../call.js";
import { TableError } from "../errors.js";
import { attributeOf, type Item } from "../items/attribute.js";
import type { AttributeCondition, Update } from "../items/driver.js";
import { holds } from "../items/evaluate.js";
import type { Binding } from "./binding.js";
import { absent, allOf, equals, present } from "./conditions.js";
import { enter } from "./index-entry.js";
import { asRead, type IndexField, isOnlyInKey, notOnlyInKey } from "./index-fields.js";
import { testsIndexField, writeCondition } from "./key-conditions.js";
import { checkAttempts, isConditionFailure, unlessDenied } from "./second-look.js";
import { planUpdate } from "./update-plan.js";

const OPTIONS = ["if", "upsert", "signal"];

interface Attempt {
  readonly request: Update;
  readonly condition: AttributeCondition;
  /** The condition is only that the item exists. */
  readonly onlyNeedsItem: boolean;
  /** The condition has a part that the caller did not ask for, and that an attempt on the item as read can meet. */
  readonly isGuarded: boolean;
  /** Such a part is about an index that the item may be entering. */
  readonly mayEnter: boolean;
}

function notFound(): never {
  throw new TableError("not_found", "there is no item to update");
}

export async function update(
  binding: Binding,
  values: unknown,
  changes: unknown,
  options?: unknown,
): Promise<Fields> {
  const checked = callOptions(options, OPTIONS);
  const signal: Signal = checked.signal;
  const upsert = booleanOption(checked, "upsert") ?? false;
  const given = values as Fields;
  const { driver } = binding;
  const { keys, key, planned, own } = await binding.request(signal, (keys) => {
    const key = keys.keyOf(values);
    const planned = planUpdate(keys, given, changes, upsert);
    return { keys, key, planned, own: writeCondition(keys, key, given, checked.if) };
  });
  const { pk } = keys.names;
  const read = (): Promise<Item | undefined> => fromDriver(driver.get(key, signal), signal);

  /** What must still hold of the item that was read, if one had to be. */
  function guardsFor(item: Item | undefined): AttributeCondition[] {
    if (!planned.unsure.length) return upsert ? [] : [present(pk)];
    if (!item) return upsert ? [absent(pk)] : notFound();
    const unchanged = planned.unsure
      .map((field) => keys.definition.codec.attributeName(field))
      .filter((attribute) => attributeOf(item, attribute))
      .map((attribute) => equals(attribute, item[attribute]!));
    return [present(pk), ...unchanged];
  }

  /** Gives an attribute to a field that would go with its key. The guard fails for an item that needs one and gets none. */
  function keep(request: Update, field: IndexField, stored: Item | undefined): AttributeCondition {
    if (!stored || !isOnlyInKey(field, stored)) return notOnlyInKey(field);
    const value = keys.complete(stored)[field.attribute];
    if (value) request.set[field.attribute] = value;
    return asRead(field, stored);
  }

  /** `stored` is the item, if it has been read. Without `mayRead`, an index's other key cannot be built. */
  function attemptOn(stored: Item | undefined, mayRead = true): Attempt {
    const guards = guardsFor(stored);
    const request = planned.complete(stored && planned.unsure.length ? keys.fromItem(stored, given) : given);
    const kept = planned.bystanders(request).map((field) => keep(request, field, stored));
    const entries = mayRead ? planned.entries(request) : [];
    const entering = entries.flatMap((entry) => enter(keys, request, entry, stored));
    const test = stored ? writeCondition(keys, key, given, checked.if, stored) : own;
    const parts = [...guards, ...kept, ...entering, ...(test ? [test] : [])];
    return {
      request,
      // Drivers take a condition with every update, so a plain upsert sends one that always holds.
      condition: parts.length ? allOf(parts) : { any: [present(pk), absent(pk)] },
      onlyNeedsItem: !upsert && parts.length === 1,
      mayEnter: entering.length > 0,
      isGuarded: kept.length > 0 || entering.length > 0 || (upsert && planned.unsure.length > 0 && !stored),
    };
  }

  /** The server does not say which part of a condition failed. Gives the next attempt, if it was only a guard. */
  async function after(failed: Attempt, error: unknown): Promise<Attempt> {
    if (!isConditionFailure(error)) throw error;
    if (failed.onlyNeedsItem) notFound();
    const isInDoubt = failed.isGuarded || testsIndexField(keys, checked.if);
    if (upsert && !isInDoubt) throw error;
    const stored = await (failed.mayEnter || (upsert && own) ? unlessDenied(read()) : read());
    if (stored === "denied" && failed.mayEnter) return attemptOn(undefined, false);
    if (!stored && !upsert) notFound();
    if (!isInDoubt || stored === "denied" || (!stored && own)) throw error;
    const next = attemptOn(stored);
    if (!holds(next.condition, stored)) throw error;
    return next;
  }

  let attempt = attemptOn(planned.unsure.length ? await read() : undefined);
  for (let attempts = 1; ; attempts++) {
    try {
      const item = await fromDriver(driver.update(key, attempt.request, attempt.condition, signal), signal);
      return keys.fromItem(item, given, "updated");
    } catch (error) {
      attempt = await after(attempt, error);
      checkAttempts(attempts);
    }
  }
}
