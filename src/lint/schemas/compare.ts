import type { FoundSchema } from "./model.js";

export function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Item[][] {
  const groups = new Map<unknown, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

/** The sets of schemas whose keys can meet. */
export function byStore(schemas: readonly FoundSchema[]): FoundSchema[][] {
  return groupBy(schemas, ({ store }) => store);
}

/** Whether the two share a keyspace, and each one that they share allows the pair. */
export function isAllowed(a: FoundSchema, b: FoundSchema): boolean {
  const verdicts = a.memberships.flatMap(({ keyspace, name }) =>
    b.memberships
      .filter((other) => other.keyspace === keyspace)
      .map((other) => keyspace.allows(name, other.name)),
  );
  return verdicts.length > 0 && verdicts.every(Boolean);
}
