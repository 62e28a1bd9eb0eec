import {
  invalidValue,
  isDate,
  isObject,
  LONE_SURROGATE,
  propertyNames,
  typeName,
} from "../../core/internal.js";

// Far below the stack of any engine.
const MAX_DEPTH = 500;

function refuse(what: string): never {
  invalidValue("", `JSON cannot hold ${what}`);
}

function quote(text: string): string {
  return LONE_SURROGATE.test(text) ? refuse("a lone surrogate") : JSON.stringify(text);
}

function afterToJson(value: unknown, property: string): unknown {
  if (isDate(value) && Number.isNaN(+value)) refuse("an invalid Date");
  const toJson = (value as { toJSON?: unknown } | null | undefined)?.toJSON;
  return typeof toJson === "function" ? toJson.call(value, property) : value;
}

function serialize(value: unknown, ancestors: unknown[]): string {
  if (typeof value === "string") return quote(value);
  if (value === null || typeof value === "boolean" || Number.isFinite(value)) return JSON.stringify(value);
  if (!isObject(value))
    refuse(typeof value === "number" ? "NaN or an infinity" : `a value of type ${typeof value}`);
  if (ancestors.includes(value)) refuse("a value that contains itself");
  if (ancestors.length === MAX_DEPTH) invalidValue("", `the value is nested more than ${MAX_DEPTH} deep`);

  const inner = [...ancestors, value];
  if (Array.isArray(value)) {
    return `[${Array.from(value, (item, index) => serialize(afterToJson(item, String(index)), inner)).join()}]`;
  }
  if (typeName(value) !== "Object") refuse(`the contents of this ${typeName(value)}`);
  // A query builder's operators are often symbols: dropping them would merge different filters.
  if (
    Object.getOwnPropertySymbols(value).some((symbol) =>
      Object.prototype.propertyIsEnumerable.call(value, symbol),
    )
  ) {
    refuse("a property named by a symbol");
  }
  if (!Object.keys(value).length && propertyNames(value).length)
    refuse("an object whose fields are all getters");
  const members = Object.keys(value)
    .sort()
    .flatMap((name) => {
      const member = afterToJson(value[name], name);
      return member === undefined ? [] : `${quote(name)}:${serialize(member, inner)}`;
    });
  return `{${members.join()}}`;
}

/** RFC 8785. What `JSON.stringify` would drop or turn into `null` is refused, but for `undefined` properties. */
export function canonicalJson(value: unknown): string {
  return serialize(afterToJson(value, ""), []);
}
