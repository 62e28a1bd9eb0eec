export interface ChunkLimits<Item> {
  maxCount: number;
  maxBytes?: number;
  bytesOf?: (item: Item) => number;
}

/** Cuts a batch into requests, in order. An item that alone is over `maxBytes` gets a chunk to itself. */
export function* chunks<Item>(
  items: Iterable<Item>,
  { maxCount, maxBytes = Infinity, bytesOf }: ChunkLimits<Item>,
): Generator<Item[], void> {
  let chunk: Item[] = [];
  let bytes = 0;
  for (const item of items) {
    const size = bytesOf?.(item) ?? 0;
    if (chunk.length && (chunk.length >= maxCount || bytes + size > maxBytes)) {
      yield chunk;
      chunk = [];
      bytes = 0;
    }
    chunk.push(item);
    bytes += size;
  }
  if (chunk.length) yield chunk;
}
