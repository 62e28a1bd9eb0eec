// An item is at `[folder/]partition/sort`. Neither key keeps a slash, so a name can be read in one way only.
import { fitsS3, MAX_NAME_BYTES, toObjectName } from "../../clients/aws/s3-names.js";
import { TableError } from "../errors.js";
import type { ItemKey } from "../items/driver.js";
import { toSortName } from "./sort-names.js";

function fitting(name: string): string {
  if (fitsS3(name)) return name;
  throw new TableError(
    "too_large",
    `on S3 an item's keys hold at most ${MAX_NAME_BYTES} bytes together, once escaped`,
  );
}

export class ObjectLayout {
  readonly #folders: ReadonlyMap<string, string>;

  constructor(prefixes: Readonly<Record<string, string>>) {
    this.#folders = new Map(Object.entries(prefixes));
    for (const [prefix, folder] of this.#folders) {
      if (!prefix || prefix.includes(":"))
        throw new TypeError(`The prefix "${prefix}" must be the text before a key's first colon`);
      if (typeof folder !== "string" || !folder.endsWith("/") || toObjectName(folder) !== folder)
        throw new TypeError(
          `The prefix "${prefix}" needs a plain folder that ends in a slash, such as "people/v1/"`,
        );
    }
    if (new Set(this.#folders.values()).size < this.#folders.size)
      throw new TypeError("Two prefixes have the same folder, so their items would overwrite each other");
  }

  /** What the names of a partition's items start with. */
  partition(pk: string): string {
    const colon = pk.indexOf(":");
    const folder = colon > 0 && colon < pk.length - 1 ? this.#folders.get(pk.slice(0, colon)) : undefined;
    const segment = toObjectName(folder ? pk.slice(colon + 1) : pk).replaceAll("/", "%2F");
    return fitting(`${folder ?? ""}${segment}/`);
  }

  /** What the names of all items start with whose partition keys start with `text`. */
  #start(text: string): string {
    // What follows could complete the name of a folder.
    if (!text.includes(":") && [...this.#folders.keys()].some((prefix) => prefix.startsWith(text))) return "";
    return this.partition(`${text}x`).slice(0, -"x/".length);
  }

  /** A key that is only a folder's prefix and its colon is kept outside the folder, so a scan looks there too. */
  starts(text: string): string[] {
    const start = this.#start(text);
    const isBare = text.endsWith(":") && !this.partition(text).startsWith(start);
    return isBare ? [start, this.partition(text)].sort() : [start];
  }

  name({ pk, sk }: ItemKey): string {
    return fitting(this.partition(pk) + toSortName(sk));
  }
}
