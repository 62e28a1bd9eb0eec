import { invalidValue, isBare, raw, typeName } from "../core/internal.js";

function refuse(message: string): never {
  invalidValue("", `stringable ${message}`);
}

function write(value: { toString(): string }): string {
  // A Date's own `toString` gives local time, in whole seconds.
  if (isBare(value))
    return raw.write(value) ?? refuse(`takes an object or ${raw.takes}, not this ${typeName(value)}`);
  // These have a `toString`, but it writes different values alike.
  if (Array.isArray(value)) refuse("takes no array: use the kind list");
  if (ArrayBuffer.isView(value)) refuse("takes no bytes: write them as hex or base64url first");

  const text: unknown = typeof value.toString === "function" ? value.toString() : undefined;
  // Comparing the texts also recognises the `Object.prototype.toString` of another realm.
  return typeof text === "string" && text !== Object.prototype.toString.call(value)
    ? text
    : refuse(
        `needs a toString of the object's own class, which this ${typeName(value)} lacks: use the kind hash`,
      );
}

/**
 * A kind for an object whose class has a `toString` that identifies it, such as an `ObjectId`, a
 * `Decimal` or a `URL`. Any other object is refused. A string, or another key value, is written as it
 * is with no kind. `parse` gives the text.
 *
 * @example
 * ```ts
 * import { schema } from "keyschema";
 * import { stringable } from "keyschema/kinds";
 *
 * const pageKey = schema("page:<url:stringable>", { kinds: { stringable } });
 * pageKey.build({ url: new URL("https://example.com") }); // "page:https%3A%2F%2Fexample.com%2F"
 * ```
 */
export const stringable: { readonly write: (value: { toString(): string }) => string } =
  /* @__PURE__ */ Object.freeze({ write });
