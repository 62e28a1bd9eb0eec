export type Fields = Record<string, unknown>;

export function isObject(value: unknown): value is Fields {
  return typeof value === "object" && value !== null;
}

/** `Date`, `Array`, `Map` and so on, for values of any realm. */
export function typeName(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

export const isSafeInteger = Number.isSafeInteger as (value: unknown) => value is number;

export function isDate(value: unknown): value is Date {
  return isObject(value) && typeName(value) === "Date";
}

/** Whether the argument is itself a placeholder's value, rather than an object that holds some. */
export function isBare(value: unknown): boolean {
  return !isObject(value) || isDate(value);
}
