// The user's classes, whose instances are stored as `{ "$class": [name, what write returned] }`.
import { isObject, typeName } from "../../../core/internal.js";
import { StoreError } from "../../contract/errors.js";
import type { KnownClasses } from "../../encoding/data.js";

/** How the instances of one class are recognised, stored and made again. All three are synchronous. */
export interface ClassCodec<Instance> {
  /** Is asked about each object in a value. */
  is: ((value: unknown) => value is Instance) | ((value: unknown) => boolean);
  /** Gives anything that `json` can store, but not `undefined`. */
  write: (instance: Instance) => unknown;
  /** Gets what `write` gave, as `json` brings it back. */
  read: (stored: never) => Instance;
}

const MEMBERS = ["is", "write", "read"];

export class Classes implements KnownClasses {
  readonly #codecs = new Map<string, ClassCodec<unknown>>();

  constructor(classes: unknown = {}) {
    if (typeName(classes) !== "Object") {
      throw new TypeError("classes must be an object, as in { Decimal: { is, write, read } }.");
    }
    for (const [name, codec] of Object.entries(classes as object) as [string, unknown][]) {
      if (!isObject(codec) || MEMBERS.some((member) => typeof codec[member] !== "function")) {
        throw new TypeError(`classes.${name} must be an object with the functions is, write and read.`);
      }
      this.#codecs.set(name, codec as unknown as ClassCodec<unknown>);
    }
  }

  get isEmpty(): boolean {
    return this.#codecs.size === 0;
  }

  nameOf(value: object, except?: string): string | undefined {
    for (const [name, codec] of this.#codecs) {
      if (name === except) continue;
      if (attempt("invalid_value", name, "is", () => codec.is(value))) return name;
    }
    return undefined;
  }

  write(name: string, value: object): unknown {
    return attempt("invalid_value", name, "write", () => this.#codecs.get(name)!.write(value));
  }

  read(name: string, stored: unknown): unknown {
    const codec = this.#codecs.get(name);
    if (!codec) {
      const message = `The stored value holds the class ${JSON.stringify(name)}, which json({ classes }) lacks.`;
      throw new StoreError("decode_failed", message);
    }
    const instance = attempt("decode_failed", name, "read", () => codec.read(stored as never));
    if (instance === undefined)
      throw new StoreError("decode_failed", `classes.${name}.read returned undefined.`);
    return instance;
  }
}

/** What the user's function threw may quote the value, so it stays in the cause. */
function attempt(
  code: "invalid_value" | "decode_failed",
  name: string,
  member: string,
  call: () => unknown,
): unknown {
  let result;
  try {
    result = call();
  } catch (cause) {
    throw new StoreError(code, `classes.${name}.${member} threw.`, { cause });
  }
  if (typeName(result) !== "Promise") return result;
  (result as Promise<unknown>).catch(() => {});
  throw new StoreError(code, `classes.${name}.${member} must not return a promise.`);
}
