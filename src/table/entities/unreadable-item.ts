import type { Fields } from "../../core/internal.js";
import { TableError } from "../errors.js";

/** Says which item could not be read. The key is kept out of the message, which holds no values. */
export function unreadableItem(message: string, key: Fields, cause: unknown): never {
  const error = new TableError("invalid_item", message, cause === undefined ? undefined : { cause });
  throw Object.assign(error, { key });
}
