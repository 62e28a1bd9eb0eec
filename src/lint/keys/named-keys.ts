import { basename } from "node:path";
import { ts } from "ts-morph";
import type { Codebase } from "../source/codebase.js";
import { declaredBy } from "../source/scopes.js";
import { nameOf, withWrappers } from "../source/syntax.js";
import type { KeyArgument } from "./clients.js";
import type { Sites } from "./sites.js";
import { isFunction, returnedBy, wordsOf } from "./syntax.js";

const SAYS_KEY = /(?:^| )(?:redis|valkey|memcached?|kv)(?: \w+)* keys?$/;
const SAYS_OTHER = /channel|topic|pattern|prefix|match|queue|event|api|secret|job|room|tag|field/i;
const MAX_NESTING = 3;

function valuesIn(codebase: Codebase, declaration: ts.Node, depth: number): readonly ts.Node[] {
  const value = codebase.valueOf(declaration);
  if (!value || depth > MAX_NESTING || SAYS_OTHER.test(nameOf(declaration) ?? "")) return [];
  if (isFunction(value)) return returnedBy(value);
  return ts.isObjectLiteralExpression(value)
    ? value.properties.flatMap((property) => valuesIn(codebase, property, depth + 1))
    : [value];
}

/** The values of `redisKey`, `getRedisKey()` or `REDIS_KEYS`, which are keys wherever they go. */
export function keysByName(codebase: Codebase, { declarations }: Sites): KeyArgument[] {
  return [...declarations]
    .filter(([name]) => /key/i.test(name) && SAYS_KEY.test(wordsOf(name).join(" ")))
    .flatMap(([, nodes]) => nodes.flatMap((node) => valuesIn(codebase, node, 0)))
    .map((node) => ({ node, path: [], confidence: "likely" }));
}

/** The object, class or file that holds the function that returns a key, if its name says that it holds keys. */
function catalogOf(key: ts.Node): ts.Node | undefined {
  const builder = ts.findAncestor(key, isFunction);
  const holder = ts.findAncestor(
    builder,
    (node) => ts.isObjectLiteralExpression(node) || ts.isClassLike(node) || ts.isSourceFile(node),
  );
  if (!holder || !returnedBy(builder!).some((value) => value === key)) return undefined;
  const name = ts.isSourceFile(holder)
    ? basename(holder.fileName)
    : (nameOf(holder) ?? nameOf(withWrappers(holder).parent));
  return /keys|prefix|(?:cache|redis)\W?key|key\W?(?:build|gen|schema|factory)/i.test(name ?? "")
    ? holder
    : undefined;
}

function entriesOf(catalog: ts.Node): readonly ts.Node[] {
  if (ts.isSourceFile(catalog))
    return catalog.statements.flatMap(declaredBy).filter((node) => /key/i.test(nameOf(node) ?? ""));
  return ts.isClassLike(catalog) ? catalog.members : (catalog as ts.ObjectLiteralExpression).properties;
}

/** Where one entry of `CacheKeys` reaches a client, the others are keys too, though their way is out of sight. */
export function keysBeside(codebase: Codebase, keys: readonly ts.Node[]): KeyArgument[] {
  return [...new Set(keys.flatMap((key) => catalogOf(key) ?? []))]
    .flatMap(entriesOf)
    .flatMap((entry) => valuesIn(codebase, entry, 0))
    .map((node) => ({ node, path: [], confidence: "possible" }));
}
