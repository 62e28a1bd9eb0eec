import { invalidOption, isObject } from "../../../core/internal.js";
import type { Definition, KeyPlans } from "../../../table/entities/definition.js";
import { entityOf } from "../../../table/entities/entity.js";
import { register } from "../../../table/entities/registry.js";
import { TableError } from "../../../table/errors.js";
import type { Item } from "../../../table/items/attribute.js";
import { type TableDriver, tableOf } from "../../../table/items/driver.js";
import type { BoundEntity, Entity } from "../../../table/types/public.js";
import { goCodec } from "./entity-codec.js";
import type { GoItems } from "./items.js";
import { Shards } from "./shards.js";
import type { KeyAttributes } from "./types.js";

export function goEntity(items: GoItems, primary: KeyAttributes): Entity {
  const plansOf = ({ pk, sk }: KeyAttributes): KeyPlans => ({
    pk: items.keyPlans.get(pk) ?? invalidOption("", `keys has no schema for the attribute ${pk}`),
    sk: sk === undefined ? undefined : items.keyPlans.get(sk),
  });
  const plans = plansOf(primary);
  const keyAttributes = { pk: primary.pk, sk: primary.sk ?? "sk" };
  const indexes = Object.entries(items.layout.indexes ?? {}).map(([name, names]) => ({
    name,
    ...plansOf(names),
    keyAttributes: { pk: names.pk, sk: names.sk },
  }));
  const definition: Definition = {
    ...plans,
    indexes,
    keyAttributes,
    codec: goCodec(items, plans, keyAttributes, []),
  };

  function refuseUpdate(): Promise<never> {
    const message = `a ${items.desc.typeName} is kept whole in the attribute value, which update cannot change: get it, change it and put it`;
    return Promise.reject(new TableError("unsupported", message));
  }

  function bind(driver: TableDriver): BoundEntity {
    for (const index of indexes) driver.offerIndexNames?.(index.name, index.keyAttributes);
    const names = driver.keyAttributes();
    const written = [names, ...indexes.map(({ name }) => driver.keyAttributes(name))].flatMap(
      ({ pk, sk }) => [pk, sk],
    );
    const shards = items.layout.shards ? new Shards(driver, items) : undefined;
    const onThisTable = entityOf({ ...definition, codec: goCodec(items, plans, names, written) });
    const bound = onThisTable.on(tableOf(shards?.driver() ?? driver));
    const { fromItem } = bound as { fromItem: (image: unknown) => unknown };
    return Object.assign(bound, {
      update: refuseUpdate,
      // This alone takes an item that has not come through the driver.
      fromItem: (image: unknown) =>
        fromItem(shards && isObject(image) ? shards.unsharded(image as Item) : image),
    });
  }

  return Object.freeze({ "~entity": definition, on: (table: unknown) => register(table, definition, bind) });
}
