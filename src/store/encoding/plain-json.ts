/** Whether `JSON.stringify` can be trusted with the value as it is. False past `depth`, which ends cycles. */
export function isPlainJson(value: unknown, depth: number): boolean {
  if (typeof value === "string" || typeof value === "boolean" || value === null) return true;
  if (typeof value === "number") return Number.isFinite(value);
  if (typeof value !== "object" || depth === 0) return false;
  if (typeof (value as { toJSON?: unknown }).toJSON === "function") return false;

  if (Array.isArray(value)) {
    for (let index = 0; index < value.length; index++) {
      if (!isPlainJson(value[index], depth - 1)) return false;
    }
    return true;
  }
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype !== Object.prototype && prototype !== null) return false;
  for (const name in value) {
    const item = (value as Record<string, unknown>)[name];
    if (typeof item !== "string" && item !== undefined && !isPlainJson(item, depth - 1)) return false;
  }
  return true;
}
