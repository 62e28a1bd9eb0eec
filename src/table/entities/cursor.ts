import { fingerprintOf } from "../../core/internal.js";
import { TableError } from "../errors.js";
import type { Query } from "../items/driver.js";

type CursorPosition = NonNullable<Query["after"]>;

const VERSION = 1;

/** Covers the position too, so that a damaged cursor is refused. It is a checksum, not a signature. */
function checksum(identity: unknown, position: unknown[]): string {
  return fingerprintOf({ template: JSON.stringify([identity, position]), escape: true });
}

export function writeCursor(identity: unknown, { pk, sk, indexSk }: CursorPosition): string {
  const position = indexSk === undefined ? [pk, sk] : [pk, sk, indexSk];
  const text = btoa(encodeURIComponent(JSON.stringify([VERSION, checksum(identity, position), ...position])));
  return text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

function parse(cursor: unknown): unknown[] {
  try {
    return [
      ...(JSON.parse(
        decodeURIComponent(atob((cursor as string).replaceAll("-", "+").replaceAll("_", "/"))),
      ) as unknown[]),
    ];
  } catch {
    return [];
  }
}

export function readCursor(identity: unknown, cursor: unknown): CursorPosition {
  const [version, sum, ...position] = parse(cursor);
  const [pk, sk, indexSk] = position as string[];
  if (version !== VERSION || sum !== checksum(identity, position) || !pk || !sk) {
    throw new TableError("invalid_cursor", "the cursor is damaged, or comes from another query");
  }
  return indexSk === undefined ? { pk, sk } : { pk, sk, indexSk };
}
