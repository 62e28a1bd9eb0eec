import { groupBy } from "../../support/group-by.js";
import type { FoundSchema } from "./model.js";

/** Groups the schemas by the store that their keys go to. Only schemas in one group can collide. */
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
