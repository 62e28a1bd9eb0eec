import type { KeepUndefined } from "../types/declare.js";
import type { DynamicOptions, DynamicTtlMs, DynamicValues } from "../types/dynamic.js";
import type { KeySchema } from "../types/key-schema.js";
import { isObject, typeName } from "../values.js";
import { declareSchema } from "./create-schema.js";

function toFields(values: unknown): unknown {
  const source =
    isObject(values) && typeof values.keyVars === "function" ? (values.keyVars as () => unknown)() : values;
  const isMap = isObject(source) && source.constructor !== Object && typeName(source) === "Map";
  if (!isMap) return source;
  // A name that is not a string fills no placeholder, but stays so that a selection can refuse it.
  return Object.fromEntries(
    Array.from(source as unknown as Map<unknown, unknown>, ([name, value]) => [
      typeof name === "string" ? name : `[${typeof name}]`,
      value,
    ]),
  );
}

/**
 * Declares a key whose template is known only at run time. `build` takes an object with
 * `keyVars()`, a `Map`, any other object's fields, or a bare value. Given an object type, as in
 * `dynamicSchema<User>(text)`, `build` refuses a field that the type lacks.
 *
 * @example
 * ```ts
 * import { dynamicSchema } from "keyschema";
 *
 * const config = { sessionKey: "session:<user_id>" };
 * dynamicSchema(config.sessionKey).build({ userId: 7 }); // "session:7"
 * ```
 */
export function dynamicSchema<const SourceOrTtl = undefined, Meta = undefined>(
  template: string,
  options?: DynamicOptions<SourceOrTtl, Meta> | KeepUndefined<SourceOrTtl, unknown>,
): KeySchema<string, DynamicValues<SourceOrTtl>, DynamicTtlMs<SourceOrTtl>, Meta>;
export function dynamicSchema(template: unknown, options?: unknown): unknown {
  return declareSchema(template, options, { adapt: toFields });
}
