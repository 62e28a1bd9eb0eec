import { typeName } from "../../core/internal.js";
import { StoreError } from "../../store/contract/errors.js";
import { type CheckedCodec, checkedCodec, checkedText } from "../codecs/checked.js";

export interface Field {
  readonly name: string;
  /** The codec as it was declared. */
  readonly given: unknown;
  readonly codec: CheckedCodec;
  readonly subject: string;
}

/** A `Map` or a promise has no properties, and would pass for an empty object. */
function entriesOf(object: unknown, subject: string): [string, unknown][] {
  if (typeName(object) === "Object") return Object.entries(object as object);
  throw new StoreError(
    "invalid_value",
    `${subject} must be an object of fields, not this ${typeName(object)}`,
  );
}

/** The declared fields of a hash. */
export class HashFields {
  readonly list: readonly Field[];
  readonly names: readonly string[];
  readonly #byName: ReadonlyMap<unknown, Field>;
  readonly #template: string;

  constructor(codecs: unknown, template: string) {
    this.list = entriesOf(codecs, "the second argument of redisHash").map(([name, given]) => {
      const subject = `the field ${checkedText(name, "a field's name")} of ${template}`;
      return { name, given, subject, codec: checkedCodec(given, subject) };
    });
    if (!this.list.length)
      throw new StoreError("invalid_value", "redisHash needs a field: for any field names, use redisMap");
    this.names = this.list.map(({ name }) => name);
    this.#byName = new Map(this.list.map((field) => [field.name, field]));
    this.#template = template;
  }

  /** What `set` writes: an object's own properties, and the declared fields that it has through a getter. */
  givenIn(some: unknown): [string, unknown][] {
    const entries = entriesOf(some, "what set writes");
    const object = some as Record<string, unknown>;
    if (Object.getPrototypeOf(object) !== Object.prototype) {
      for (const name of this.names) {
        // A field may be named `constructor` or `toString`, which every object inherits.
        if (!Object.hasOwn(object, name) && !(name in Object.prototype)) entries.push([name, object[name]]);
      }
    }
    return entries.filter(([, value]) => value !== undefined);
  }

  named(name: unknown): Field {
    const field = this.#byName.get(name);
    if (field) return field;
    throw new StoreError(
      "invalid_value",
      `${this.#template} has no field ${String(name)}: use ${this.names.join(", ")}`,
    );
  }
}
