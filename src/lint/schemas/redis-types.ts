import { ts } from "ts-morph";
import { memoize } from "../memoize.js";
import type { Codebase } from "../source/codebase.js";
import type { FoundDeclaration, FoundSchema, Inventory } from "./model.js";

/** What Redis's `TYPE` answers for the keys of each declaration in `keyschema/redis`. */
const REDIS_TYPES = new Map([
  ["redisValue", "string"],
  ["redisCounter", "string"],
  ["redisLock", "string"],
  ["redisHash", "hash"],
  ["redisMap", "hash"],
  ["redisSet", "set"],
  ["redisSortedSet", "zset"],
  ["redisList", "list"],
]);

// A module that has `export *` from both is taken to get every name from the first.
const PACKAGES = ["keyschema", "keyschema/redis"];

/** What a call such as `redisHash(schema, fields)` declares. */
export function readStructure(
  codebase: Codebase,
  node: ts.Node,
): { type: string; schemaNode: ts.Node } | undefined {
  if (!ts.isCallExpression(node) || !node.arguments[0]) return undefined;
  const target = codebase.resolve(node.expression);
  if (!target?.package || !PACKAGES.includes(target.package)) return undefined;
  const type = REDIS_TYPES.get(target.path.join(".").replace(/^default\./, ""));
  return type === undefined ? undefined : { type, schemaNode: node.arguments[0] };
}

/** One declaration can be a hash in one keyspace and a set in another. */
function isWithin(listed: FoundSchema, used: FoundSchema): boolean {
  return used.memberships.every(({ keyspace, name }) =>
    listed.memberships.some((other) => other.keyspace === keyspace && other.name === name),
  );
}

/** Gives the Redis types that a schema is declared with, anywhere in the project. Most have none. */
export function findRedisTypes({
  codebase,
  schemaAt,
}: Inventory & { codebase: Codebase }): (schema: FoundSchema) => string[] {
  const usesOf = memoize<FoundDeclaration, { used: FoundSchema; type: string }[]>(() => []);
  for (const file of [...codebase.files, ...codebase.otherFiles.filter(({ text }) => /redis/i.test(text))]) {
    for (const call of file.calls) {
      const structure = readStructure(codebase, call);
      const used = structure && schemaAt(structure.schemaNode);
      if (used) usesOf(used.declaration).push({ used, type: structure.type });
    }
  }
  return (schema) => {
    const uses = usesOf(schema.declaration).filter(({ used }) => isWithin(schema, used));
    return [...new Set(uses.map(({ type }) => type))].sort();
  };
}
