import type { S3Bucket } from "../../clients/aws/s3-bucket.js";
import { MAX_NAME_BYTES } from "../../clients/aws/s3-names.js";
import { TableError } from "../errors.js";
import type { Query } from "../items/driver.js";
import { isSortName, justBefore, toSortName } from "./sort-names.js";

function commonStart(a: string, b: string): string {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return a.slice(0, length);
}

/** The names of the objects that `query` selects, a page at a time, ascending even if it is reversed. */
export async function* listNames(
  bucket: S3Bucket,
  partition: string,
  query: Query,
  signal: AbortSignal | undefined,
): AsyncGenerator<string[], void> {
  // Sort names are ASCII, so JavaScript compares them as S3 does.
  let from = query.from && toSortName(query.from);
  let to = query.to && toSortName(query.to);
  const after = query.after && toSortName(query.after.sk);
  if (after && query.reverse && (!to || after < to)) to = after;
  if (after && !query.reverse && (!from || after > from)) from = after;

  // A bound may be longer than any name. Cutting it only widens the listing.
  const room = MAX_NAME_BYTES - new TextEncoder().encode(partition).length;
  const within = (text: string): string => partition + text.slice(0, room);
  const pages = bucket.pages(within(commonStart(from ?? "", to ?? "")), signal, {
    // A folder from `prefixes` may lie inside this partition's.
    Delimiter: "/",
    ...(from && { StartAfter: within(justBefore(from)) }),
  });

  let last = "";
  for await (const page of pages) {
    const listed = page.map((name) => name.slice(partition.length)).filter(isSortName);
    const sorted = listed.toSorted();
    // Some servers have an order of their own. Sorting mends that only if there is no other page.
    const shuffled = sorted.some((name, index) => name !== listed[index]);
    if ((sorted[0] && sorted[0] <= last) || (shuffled && !(await pages.next()).done))
      throw new TableError(
        "unsupported",
        "this S3 server lists objects out of order, and the match spans pages",
      );
    yield sorted
      .filter((name) => name !== after && (!from || name >= from) && (!to || name <= to))
      .map((name) => partition + name);
    last = sorted.at(-1) ?? last;
    if (to && last >= to) return;
  }
}
