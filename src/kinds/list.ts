import { invalidValue, raw, typeName } from "../core/internal.js";

// Without it, a list of one empty string would be written as the empty list is.
const EMPTY_ITEM = "~";

// The key's own escaping comes afterwards, and would escape a `%` again. So this uses `~`.
function writeItem(item: unknown, index: number): string {
  const text =
    raw.write(item) ?? invalidValue("", `item ${index} must be ${raw.takes}, not this ${typeName(item)}`);
  return text.replaceAll("~", "~0").replaceAll(",", "~1") || EMPTY_ITEM;
}

function readItem(text: string): string {
  return text === EMPTY_ITEM ? "" : text.replaceAll("~1", ",").replaceAll("~0", "~");
}

/**
 * A kind for an array of key values, written in their order with commas between them. A comma inside
 * an item is escaped, so `["a,b"]` and `["a", "b"]` differ. `parse` gives the items as strings.
 *
 * @example
 * ```ts
 * import { schema } from "keyschema";
 * import { list } from "keyschema/kinds";
 *
 * const postsKey = schema("posts:<tags:list>", { kinds: { list } });
 * postsKey.build({ tags: ["tea", "milk"] }); // "posts:tea,milk"
 * postsKey.parse("posts:tea,milk"); // { tags: ["tea", "milk"] }
 * ```
 */
export const list: {
  readonly write: (value: readonly (string | number | bigint | boolean | Date)[]) => string;
  readonly read: (text: string) => string[];
} = /* @__PURE__ */ Object.freeze({
  write(value: unknown): string {
    if (!Array.isArray(value)) invalidValue("", `list takes an array, not this ${typeName(value)}`);
    // Unlike `map`, this visits the holes of a sparse array.
    return Array.from(value, writeItem).join(",");
  },
  read: (text: string) => (text ? text.split(",").map(readItem) : []),
});
