import type { Layout } from "../template/layout.js";
import type { KeyFormat } from "../types/key-format.js";
import type { KeySchema } from "../types/key-schema.js";
import { isObject } from "../values.js";
import { type FieldNames, type Step, stepsOf } from "./field-lookup.js";
import type { BuilderFactory } from "./generate.js";

/** All that a schema knows about its keys, and what it has worked out since. */
export interface Plan extends Layout {
  readonly fields: FieldNames;
  /** Turns what `dynamicSchema` accepts into plain fields. */
  readonly adapt?: ((values: unknown) => unknown) | undefined;
  /** The written text of each slot that has a default. */
  defaults?: readonly (string | undefined)[] | undefined;
  paths?: readonly (readonly Step[])[];
  build?: ((values: unknown) => string) | undefined;
  keyFormat?: KeyFormat<unknown[]>;
  fingerprint?: string;
  /** Generated builders, by which slots are bound. */
  factories?: Map<string, BuilderFactory | undefined>;
}

/** Registered, so that a layer in one build can read a schema from the other. */
export const PLAN = Symbol.for("keyschema.plan");

export function planOf(schema: object): Plan {
  return (schema as { [PLAN]: Plan })[PLAN];
}

/** Where each slot's value is found in the argument. */
export function pathsOf(plan: Plan): readonly (readonly Step[])[] {
  return (plan.paths ??= plan.slots.map(({ name }) => stepsOf(name, plan.fields)));
}

export function isSchema(value: unknown): value is KeySchema {
  return isObject(value) && PLAN in value;
}
