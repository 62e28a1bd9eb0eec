import { invalidOption } from "../errors.js";
import type { AnyKinds } from "../kinds/custom.js";
import { MAX_CHECKED_PLACEHOLDERS } from "../template/limits.js";
import type {
  AnyFields,
  CheckedSubject,
  Declared,
  KeepUndefined,
  OptionsFor,
  SchemaDeclarer,
  SchemaOptions,
} from "../types/declare.js";
import type { AnyTtl } from "../types/duration.js";
import type { Settings } from "../types/verdict.js";
import { fieldsOf } from "./class-fields.js";
import { declareSchema } from "./create-schema.js";

/**
 * Declares a key. The compiler checks the template that follows against `Source`: an object type, or
 * the type of one bare value.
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
 * ```
 */
export function schema<Source>(): SchemaDeclarer<Source>;
/**
 * Declares a key whose fields are inferred from the template. Given a class, it checks the template
 * that follows against it, with its `@keyField` names.
 *
 * @example
 * ```ts
 * import { schema } from "keyschema";
 *
 * schema("order:<id:int>:<state:open|closed>").build({ id: 7, state: "open" }); // "order:7:open"
 * ```
 */
export function schema<
  const Subject,
  const Fields extends AnyFields = {},
  Kinds extends AnyKinds = {},
  KindName extends string = never,
  Escape extends boolean = true,
  const Ttl extends AnyTtl = undefined,
  Meta = undefined,
  Defaults = unknown,
>(
  templateOrClass: CheckedSubject<Subject, Settings<Fields, Kinds, KindName, Escape>>,
  options?: OptionsFor<
    Subject,
    | SchemaOptions<Subject & string, unknown, Fields, Kinds, KindName, Escape, Ttl, Meta, Defaults>
    | KeepUndefined<Ttl, Defaults>
  >,
): Declared<Subject, Settings<Fields, Kinds, KindName, Escape>, Ttl, Meta, Defaults>;
export function schema(...args: unknown[]): unknown {
  const [subject, options] = args;
  const isClass = typeof subject === "function";
  if (args.length && !isClass) return declareSchema(subject, options, { limit: MAX_CHECKED_PLACEHOLDERS });
  if (args.length > 1)
    invalidOption("", "the template and options go in a second call: schema(Class)(template, options)");
  const classFields = isClass ? fieldsOf(subject as new () => unknown) : undefined;
  return (template: unknown, templateOptions: unknown) =>
    declareSchema(template, templateOptions, { limit: MAX_CHECKED_PLACEHOLDERS, classFields });
}
