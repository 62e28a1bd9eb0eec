type ErrorCode = "invalid_template" | "invalid_option" | "missing_field" | "invalid_value" | "overlap";

interface ErrorDetails {
  position?: number;
  placeholders?: readonly string[];
  example?: string;
  cause?: unknown;
}

// Registered, so that the ESM and CommonJS builds recognise each other's errors.
const BRAND = Symbol.for("keyschema.error");

/**
 * A bad template, option or value. The message names the placeholder and never holds a value.
 *
 * @example
 * ```ts
 * import { dynamicSchema, KeySchemaError } from "keyschema";
 *
 * try {
 *   dynamicSchema("user:<id>").build({});
 * } catch (error) {
 *   if (error instanceof KeySchemaError) console.log(error.code, error.placeholders);
 * }
 * ```
 */
export class KeySchemaError extends Error {
  override name = "KeySchemaError";
  /** What went wrong. */
  declare readonly code: ErrorCode;
  /** The template concerned, or `""` where there is none. */
  declare readonly template: string;
  /** For `invalid_template`: the index of the fault in the template. */
  declare readonly position?: number;
  /** For `missing_field`: every placeholder that has no value. */
  declare readonly placeholders?: readonly string[];
  /** For `overlap`: a key that both schemas can build. */
  declare readonly example?: string;

  constructor(code: ErrorCode, template: string, message: string, details?: ErrorDetails) {
    // Error makes `cause` non-enumerable, which keeps a value that it may hold out of JSON logs.
    super(template ? `${message} (template ${JSON.stringify(template.slice(0, 200))})` : message, details);
    Object.assign(this, { code, template }, details);
    Object.defineProperty(this, BRAND, { value: true });
  }

  static override [Symbol.hasInstance](value: unknown): boolean {
    return this === KeySchemaError ? BRAND in Object(value) : super[Symbol.hasInstance](value);
  }
}

export function invalidTemplate(template: string, position: number, message: string): never {
  throw new KeySchemaError("invalid_template", template, message, { position });
}

export function invalidOption(template: string, message: string): never {
  throw new KeySchemaError("invalid_option", template, message);
}

export function invalidValue(template: string, message: string, details?: ErrorDetails): never {
  throw new KeySchemaError("invalid_value", template, message, details);
}

export function missingFields(template: string, absent: readonly { name: string }[], advice = ""): never {
  const placeholders = distinctNames(absent);
  const message = `no value${placeholders.length ? ` for <${placeholders.join(">, <")}>` : ""}${advice}`;
  throw new KeySchemaError("missing_field", template, message, { placeholders });
}

export function distinctNames(named: readonly { name: string }[]): string[] {
  return [...new Set(named.map((entry) => entry.name))];
}
