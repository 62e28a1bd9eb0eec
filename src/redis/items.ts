// What the structures that hold many items share.
import { itemsOf } from "../store/keys.js";
import { StoreError } from "../store/contract/errors.js";
import type { Call } from "./call.js";
import { andThen, type Eventually, mapAll } from "./eventually.js";

const ITEMS_PER_SCAN = "500";

export type PageOptions = {
  /** How many items to skip. */
  offset?: number | undefined;
  /** The most items to give. All by default. */
  limit?: number | undefined;
};

export function checkCount(name: string, count: number | undefined, least = 0): void {
  if (count === undefined || (Number.isSafeInteger(count) && count >= least)) return;
  throw new StoreError("invalid_value", `${name} must be a whole number, ${least} or more`);
}

/** The first and last index of a page, as `LRANGE` and `ZRANGE` take them. */
export function indexesOf({ offset = 0, limit }: PageOptions): [first: string, last: string] {
  checkCount("offset", offset);
  checkCount("limit", limit);
  // A last index of -1 would mean the end, so an empty page is asked for backwards.
  if (limit === 0) return ["1", "0"];
  return [String(offset), String(limit === undefined ? -1 : offset + limit - 1)];
}

/** Sends a command that takes a list and replies with a count. Nothing is sent unless all can be written. */
export function writeEach(
  call: Call,
  command: string,
  items: unknown,
  noun: string,
  write: (item: unknown) => Eventually<string>,
): Eventually<number> {
  return andThen(mapAll(itemsOf(items, noun), write), (texts) =>
    texts.length ? call.write(command, texts).then(Number) : 0,
  );
}

/** Gives each member of a set, or each field of a hash with its value, once. */
export async function* scanItems(call: Call, command: "SSCAN" | "HSCAN"): AsyncGenerator<[string, string]> {
  const width = command === "HSCAN" ? 2 : 1;
  // A scan repeats items when the server resizes its table.
  const seen = new Set<string>();
  let cursor = "0";
  do {
    const [next, page] = (await call.read(command, [cursor, "COUNT", ITEMS_PER_SCAN])) as [string, string[]];
    cursor = next;
    for (let index = 0; index < page.length; index += width) {
      const name = page[index]!;
      if (seen.has(name)) continue;
      seen.add(name);
      yield [name, page[index + width - 1]!];
    }
  } while (cursor !== "0");
}
