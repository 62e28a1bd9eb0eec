import type { FieldNames } from "../build/field-lookup.js";
import { invalidOption } from "../errors.js";

/** Where `@keyField` keeps its names: in the decorator metadata, or on the class for legacy decorators. */
export const CLASS_FIELDS = Symbol.for("keyschema.fields");

export type FieldHolder = { [CLASS_FIELDS]?: FieldNames };

/**
 * The `@keyField` names of a class and its ancestors, as the `fields` option takes them.
 *
 * @example
 * ```ts
 * import { dynamicSchema, fieldsOf, keyField } from "keyschema";
 *
 * class Product {
 *   @keyField("product_id") id = 456;
 * }
 * dynamicSchema("product:<product_id>", { fields: fieldsOf(Product) }).build(new Product()); // "product:456"
 * ```
 */
export function fieldsOf(decorated: abstract new (...args: never) => unknown): Record<string, string> {
  if (typeof decorated !== "function") invalidOption("", "fieldsOf takes a class");
  const metadata = (decorated as unknown as Record<symbol, FieldHolder | null | undefined>)[
    (Symbol as unknown as { metadata: symbol }).metadata
  ];
  return { ...(decorated as FieldHolder)[CLASS_FIELDS], ...metadata?.[CLASS_FIELDS] };
}
