import type { S3Bucket } from "../../clients/aws/s3-bucket.js";
import type { Signal } from "../../support/abort.js";
import { mapConcurrently } from "../../support/concurrently.js";
import { TableError } from "../errors.js";
import type { Item } from "../items/attribute.js";
import type { Scan } from "../items/driver.js";
import type { ObjectLayout } from "./layout.js";
import { isSortName } from "./sort-names.js";

const MOST_PER_PAGE = 100;

const mayBeItem = (name: string): boolean =>
  name.includes("/") && isSortName(name.slice(name.lastIndexOf("/") + 1));

/** The items whose names fit the scan, in the order of the listing. A bucket may hold other objects too. */
export async function* scanItems(
  bucket: S3Bucket,
  layout: ObjectLayout,
  { pkPrefix, after, wanted }: Scan,
  read: (name: string) => Promise<Item | undefined>,
  signal: Signal,
): AsyncGenerator<Item[], void> {
  const readIfItem = (name: string): Promise<Item | undefined> =>
    read(name).catch((error: unknown) => {
      if (error instanceof TableError && error.code === "invalid_item") return undefined;
      throw error;
    });
  // Each item costs a request, so read what is wanted first, and more only if that was too few.
  let size = Math.min(wanted ?? MOST_PER_PAGE, MOST_PER_PAGE);
  for (const start of layout.starts(pkPrefix)) {
    for await (const page of bucket.pages(start, signal, after && { StartAfter: layout.name(after) })) {
      const names = page.filter(mayBeItem);
      while (names.length) {
        const items = await mapConcurrently(names.splice(0, size), readIfItem, { signal });
        yield items.filter((item) => item !== undefined);
        size = Math.min(size * 2, MOST_PER_PAGE);
      }
    }
  }
}
