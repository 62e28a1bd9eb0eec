// Keeps two entities on one table from claiming the same item.
import { invalidOption, isObject, KeySchemaError, type Layout, sharedKey } from "../../core/internal.js";
import { NO_SORT_KEY, type TableDriver } from "../items/driver.js";
import type { BoundEntity } from "../types/public.js";
import type { Definition, KeyPlans } from "./definition.js";

const NO_SORT_LAYOUT: Layout = { template: NO_SORT_KEY, escape: true, head: NO_SORT_KEY, slots: [] };

function refuseOverlap(where: string, earlier: KeyPlans, later: KeyPlans): void {
  const pk = sharedKey(earlier.pk, later.pk);
  const sk = pk && sharedKey(earlier.sk ?? NO_SORT_LAYOUT, later.sk ?? NO_SORT_LAYOUT);
  if (!sk) return;
  const other = JSON.stringify({ pk: earlier.pk.template, sk: earlier.sk?.template });
  const hasSortKey = earlier.sk !== undefined || later.sk !== undefined;
  const example = hasSortKey ? `${pk} ${sk}` : pk;
  const key = hasSortKey
    ? `pk ${JSON.stringify(pk)} and sk ${JSON.stringify(sk)}`
    : `pk ${JSON.stringify(pk)}`;
  const message = `this entity and the one with ${other} can both build ${key} ${where}; add a kind or change a literal`;
  throw new KeySchemaError("overlap", later.pk.template, message, { example });
}

/** Claims the keys only once `bind` has accepted the entity, so that a refused one can be corrected. */
export function register(
  table: unknown,
  definition: Definition,
  bind: (driver: TableDriver) => BoundEntity,
): BoundEntity {
  const state = isObject(table)
    ? (table["~table"] as { driver: TableDriver; entities: Definition[] } | undefined)
    : undefined;
  if (!state) invalidOption("", "on takes a table, such as memoryTable()");
  const { driver, entities } = state;
  const bound = bind(driver);
  if (entities.includes(definition)) return bound;
  for (const earlier of entities) {
    refuseOverlap("on the table", earlier, definition);
    for (const index of definition.indexes) {
      const rival = earlier.indexes.find(({ name }) => name === index.name);
      if (rival) refuseOverlap(`in the index ${index.name}`, rival, index);
    }
  }
  entities.push(definition);
  return bound;
}
