import { invalidOption, isObject, isSpellingOf, pathsOf, type Plan, type Slot } from "../../core/internal.js";
import type { ItemKey } from "../items/driver.js";
import type { ItemCodec } from "./item-codec.js";

export interface KeyPlans {
  readonly pk: Plan;
  readonly sk: Plan | undefined;
}

export interface IndexDefinition extends KeyPlans {
  readonly name: string;
  /** Where the entity itself names the attributes of the index's key. */
  readonly keyAttributes?: { readonly pk: string; readonly sk: string | undefined };
}

export interface Definition extends KeyPlans {
  readonly indexes: readonly IndexDefinition[];
  readonly codec: ItemCodec;
  /** Where the entity itself names the attributes of its key. */
  readonly keyAttributes?: ItemKey;
  /** The fields that `attributes` lists, which are the only ones whose names are known at run time. */
  readonly declaredFields?: readonly string[];
}

export function definitionOf(entity: unknown): Definition {
  const definition = isObject(entity) ? entity["~entity"] : undefined;
  return (
    (definition as Definition | undefined) ??
    invalidOption("", "expected an entity, from entity<Item>()({ pk, sk })")
  );
}

/** The slots that read from one top-level field. */
export function slotsUsing(plan: Plan | undefined, field: string): Slot[] {
  return plan?.slots.filter((_, index) => isSpellingOf(pathsOf(plan)[index]![0]!, field)) ?? [];
}

export function uses(plan: Plan | undefined, field: string): boolean {
  return !!plan && pathsOf(plan).some((path) => isSpellingOf(path[0]!, field));
}
