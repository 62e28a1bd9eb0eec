import { invalidOption } from "../errors.js";
import type { KeyFieldDecorator } from "../types/key-field.js";
import { isObject } from "../values.js";
import { CLASS_FIELDS, type FieldHolder } from "./class-fields.js";

// Compiled classes look for it before they run any decorator, so it is defined on import.
(Symbol as { metadata?: symbol }).metadata ??= Symbol.for("Symbol.metadata");

function record(holder: FieldHolder, placeholder: string, field: string): void {
  const known = holder[CLASS_FIELDS] ?? {};
  const inherited = (Object.getPrototypeOf(holder) as FieldHolder | null)?.[CLASS_FIELDS];
  const rival = Object.hasOwn(known, placeholder) ? known[placeholder] : undefined;
  if (rival !== undefined && rival !== field && rival !== inherited?.[placeholder]) {
    invalidOption("", `@keyField("${placeholder}") is on both ${rival} and ${field}: give each its own name`);
  }
  Object.defineProperty(holder, CLASS_FIELDS, {
    value: { ...known, [placeholder]: field },
    configurable: true,
  });
}

/**
 * Names the placeholder that a class's field fills. Give the field the type `KeyField` with the
 * same name, so that the compiler knows it too. Standard and legacy decorators both work.
 *
 * @example
 * ```ts
 * import { keyField, schema, type KeyField } from "keyschema";
 *
 * class Product {
 *   @keyField("product_id") id!: KeyField<number, "product_id">;
 * }
 * schema(Product)("product:<product_id>").build({ id: 456 }); // "product:456"
 * ```
 */
export function keyField<Name extends string>(placeholder: Name): KeyFieldDecorator<Name>;
export function keyField(placeholder: unknown): (...args: never[]) => void {
  if (typeof placeholder !== "string" || !placeholder) {
    invalidOption("", 'keyField takes the name of a placeholder, as in @keyField("product_id")');
  }
  return (target: unknown, context: unknown, descriptor?: PropertyDescriptor) => {
    // A legacy decorator is given the prototype, the field's name and, for a method, its descriptor.
    const isStandard = isObject(context);
    const field = isStandard ? context.name : context;
    const isInstanceField = isStandard
      ? !context.static && !context.private && context.kind !== "class" && context.kind !== "method"
      : isObject(target) && typeof descriptor?.value !== "function";
    if (!isInstanceField || typeof field !== "string") {
      invalidOption("", `@keyField("${placeholder}") goes on a public instance field or getter`);
    }
    const holder = isStandard ? context.metadata : (target as object).constructor;
    if (!holder)
      invalidOption(
        "",
        "@keyField needs decorator metadata: use TypeScript 5.2 or later, or legacy decorators",
      );
    record(holder, placeholder, field);
  };
}
