import { fieldsOf } from "./class-fields.js";
import { declareSchema } from "./create-schema.js";
import { invalidOption } from "./errors.js";
import type { SchemaFunction } from "./types/declare.js";

// The most that the compiler checks.
const MOST_PLACEHOLDERS = 100;

/**
 * Declares a key. The compiler checks the template against the type, the class or, with neither,
 * infers the fields from the template.
 *
 * @example
 * ```ts
 * import { schema } from "keyschema";
 *
 * interface User {
 *   userId: number;
 *   name: string;
 * }
 * const userKey = schema<User>()("user:<user_id>:<name>", { ttl: "10m" });
 * userKey.build({ userId: 123, name: "Alice" }); // "user:123:Alice"
 *
 * schema("order:<id:int>:<state:open|closed>").build({ id: 7, state: "open" }); // "order:7:open"
 * ```
 */
export const schema = ((...args: unknown[]): unknown => {
  const [subject, options] = args;
  const isClass = typeof subject === "function";
  if (args.length && !isClass) return declareSchema(subject, options, { limit: MOST_PLACEHOLDERS });
  if (args.length > 1)
    invalidOption("", "the template and options go in a second call: schema(Class)(template, options)");
  const classFields = isClass ? fieldsOf(subject as new () => unknown) : undefined;
  return (template: unknown, templateOptions: unknown) =>
    declareSchema(template, templateOptions, { limit: MOST_PLACEHOLDERS, classFields });
}) as SchemaFunction;
