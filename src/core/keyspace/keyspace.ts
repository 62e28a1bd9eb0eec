import { isSchema, type Plan, planOf } from "../build/plan.js";
import { invalidOption, KeySchemaError } from "../errors.js";
import { createSchema } from "../schema/create-schema.js";
import { checkOptions } from "../schema/options.js";
import { checkTemplateText } from "../template/layout.js";
import type { KeySchema } from "../types/key-schema.js";
import type { AnySchemas, Keyspace, KeyspaceOptions } from "../types/keyspace.js";
import { type Fields, isObject, typeName } from "../values.js";
import { candidatePairs } from "./candidate-pairs.js";
import { sharedKey } from "./overlap.js";
import { createTrie } from "./trie.js";

export function schemaEntries(schemas: unknown): [name: string, schema: KeySchema][] {
  // A module namespace is a natural way to pass every schema of a file.
  if (!isObject(schemas) || isSchema(schemas) || !["Object", "Module"].includes(typeName(schemas))) {
    invalidOption("", "expected an object of schemas by name");
  }
  return Object.entries(schemas).map(([name, schema]) => [
    name,
    isSchema(schema) ? schema : invalidOption("", `${name} is not a schema`),
  ]);
}

/** The same keys with literal text in front. */
export function withPrefix(
  { template, escape, head, slots, fields, adapt, defaults }: Plan,
  prefix: string,
): Plan {
  if (/[<>]/.test(prefix)) invalidOption("", "prefix is literal text, which cannot hold < or >");
  const prefixed = prefix.replace(/[{}]/g, "$&$&") + template;
  checkTemplateText(prefixed);
  return {
    template: prefixed,
    escape,
    head: prefix + head,
    slots,
    fields,
    adapt,
    defaults,
    build: undefined,
  };
}

function allowedPairs(allow: unknown, names: readonly string[]): Set<string> {
  const isPair = (pair: unknown): pair is unknown[] => Array.isArray(pair) && pair.length === 2;
  if (!Array.isArray(allow) || !allow.every(isPair))
    invalidOption("", 'allow must list pairs of names, as in [["a", "b"]]');
  const indexOf = (name: unknown): number =>
    names.includes(name as string)
      ? names.indexOf(name as string)
      : invalidOption("", `allow names ${String(name)}, which is not in the keyspace`);
  return new Set(allow.map((pair) => String(pair.map(indexOf).sort((a, b) => a - b))));
}

/**
 * Groups the schemas of one store, puts `prefix` in front of each, and throws if two of them can
 * build the same key.
 *
 * @example
 * ```ts
 * import { keyspace, schema } from "keyschema";
 *
 * const keys = keyspace({ user: schema("user:<id:int>"), count: schema("user:count") }, { prefix: "app:" });
 * keys.user.build({ id: 7 }); // "app:user:7"
 * ```
 */
export function keyspace<Schemas extends AnySchemas, const Prefix extends string = "">(
  schemas: Schemas,
  options?: KeyspaceOptions<NoInfer<keyof Schemas & string>, Prefix>,
): Keyspace<Schemas, Prefix>;
export function keyspace(schemas: unknown, options?: unknown): object {
  const {
    prefix = "",
    allow = [],
    scope = "",
  } = checkOptions("", options, ["prefix", "allow", "scope"]) as Fields;
  if (typeof prefix !== "string") invalidOption("", "prefix must be a string");
  if (typeof scope !== "string") invalidOption("", "scope must be a string");
  const entries = schemaEntries(schemas);
  const names = entries.map(([name]) => name);
  const allowed = allowedPairs(allow, names);
  const members = entries.map(([, schema]) =>
    prefix ? createSchema(withPrefix(planOf(schema), prefix), schema.ttlMs, schema.meta) : schema,
  );

  const plans = members.map(planOf);
  for (const [first, second] of candidatePairs(createTrie(plans))) {
    const example = allowed.has(`${first},${second}`) ? undefined : sharedKey(plans[first]!, plans[second]!);
    if (example === undefined) continue;
    const message = `${names[first]} and ${names[second]} can both build ${JSON.stringify(example)}; add a kind or change a literal`;
    throw new KeySchemaError("overlap", plans[second]!.template, message, { example });
  }
  return Object.freeze(Object.fromEntries(names.map((name, index) => [name, members[index]])));
}

/**
 * A key that both schemas can build, or `undefined` if there is none.
 *
 * @example
 * ```ts
 * import { findOverlap, schema } from "keyschema";
 *
 * findOverlap(schema("user:<id>"), schema("user:count")); // "user:count"
 * findOverlap(schema("user:<id:int>"), schema("user:count")); // undefined
 * ```
 */
export function findOverlap(a: KeySchema, b: KeySchema): string | undefined {
  if (!isSchema(a) || !isSchema(b)) invalidOption("", "findOverlap takes two schemas");
  return sharedKey(planOf(a), planOf(b));
}
