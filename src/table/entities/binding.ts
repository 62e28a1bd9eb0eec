import { isObject } from "../../core/internal.js";
import type { Signal } from "../../support/abort.js";
import { fromDriver } from "../call.js";
import { invalidItem } from "../errors.js";
import type { TableDriver } from "../items/driver.js";
import type { Definition } from "./definition.js";
import { ItemKeys } from "./item-keys.js";

/** An entity and its table, whose key attributes may turn out to have other names once it has been looked at. */
export class Binding {
  readonly driver: TableDriver;
  #keys: ItemKeys;

  constructor(definition: Definition, driver: TableDriver) {
    this.driver = driver;
    this.#keys = new ItemKeys(definition, driver);
  }

  get keys(): ItemKeys {
    const { names, definition } = this.#keys;
    const { pk, sk } = this.driver.keyAttributes();
    if (pk !== names.pk || sk !== names.sk) this.#keys = new ItemKeys(definition, this.driver);
    return this.#keys;
  }

  /** Makes a request before anything is sent, so that bad input costs nothing, and again if the names change. */
  async request<Request>(signal: Signal, make: (keys: ItemKeys) => Request): Promise<Request> {
    const { keys } = this;
    const request = make(keys);
    const preparing = this.driver.prepare?.(signal);
    if (!preparing) return request;
    await fromDriver(preparing, signal);
    return this.keys === keys ? request : make(this.keys);
  }
}

export function bindingOf(bound: unknown): Binding {
  const binding = isObject(bound) ? bound["~binding"] : undefined;
  return (
    (binding as Binding | undefined) ?? invalidItem("expected an entity on a table, from entity.on(table)")
  );
}
