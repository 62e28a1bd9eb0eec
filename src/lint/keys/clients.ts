import { ts } from "ts-morph";
import { commandNamed, LOCK_METHODS } from "./commands.js";
import type { Origin, Origins } from "./origins.js";
import { asMethodCall, awaited, lastName, returnedBy, wordsOf } from "./syntax.js";

/** An argument that a client takes as a key, or as a list of them. */
export interface KeyArgument {
  readonly node: ts.Node;
  /** The property of the argument that holds the key, if it is not the argument itself. */
  readonly property?: string;
  readonly confidence: Confidence;
}

/** How surely the receiver is a client: `likely` for a name such as `cache`, `possible` for `client`. */
export type Confidence = "certain" | "likely" | "possible";

/** The user's word on what is a client. */
export interface ClientNames {
  readonly clients: readonly string[];
  readonly notClients: readonly string[];
}

const CLIENT_PACKAGE =
  /redis|valkey|keyv|memcache|cache-manager|^(?:memjs|unstorage|cacheable|@vercel\/kv)(?:\/|$)/;
const IN_MEMORY_PACKAGE = /lru|^@isaacs\/ttlcache$/;
const CLIENT_WORD = /^(?:(?:io)?redis|valkey|upstash|keyv|kv|memcached?|memjs|unstorage)\d*$/;
const NOT_A_CLIENT =
  /^(?:(?:Weak|Readonly)?(?:Map|Set)|Headers|URLSearchParams|FormData|LRU\w*|R2Bucket|DurableObject\w+|localStorage|sessionStorage|AsyncStorage|caches)$/;
/** What may follow the telling word in a client's name: `cacheManager` is one, and `cacheHits` is not. */
const ROLE_WORD =
  /^(?:client|manager|service|store|storage|instance|provider|adapter|driver|backend|repository)$/;
const DATA_WORD = /^(?:map|set|keys?|urls?|headers|params|config|options)$/;
const VAGUE_NAME = /(?:^c|C)lient$|(?:^s|S)tor(?:e|age)$/;
const NITRO_CACHE = /^(?:defineCached|cached)(?:Function|EventHandler|Handler)$/;
const UNSTORAGE_METHOD = /^(?:get|set|has|remove)(?:Items?|ItemRaw|Meta)$/;

function isNamed(name: string, word: RegExp): boolean {
  return word.test(wordsOf(name).findLast((each) => !ROLE_WORD.test(each)) ?? "");
}

function namesClient(name: string): boolean {
  const words = wordsOf(name);
  return words.some((word) => CLIENT_WORD.test(word)) && !DATA_WORD.test(words.at(-1)!);
}

/** `env.SESSIONS`: a Worker's binding, whose type is usually in a file that nothing imports. */
function isWorkerBinding(receiver: ts.Node): boolean {
  return (
    ts.isPropertyAccessExpression(receiver) &&
    lastName(awaited(receiver.expression)) === "env" &&
    /^[A-Z][A-Z\d_]*$/.test(receiver.name.text) &&
    !wordsOf(receiver.name.text).some((word) => /^(?:bucket|r2|s3)$/.test(word))
  );
}

/** Whether a class of the project keeps its entries in a `Map`, whatever it is called. */
function isInMemory(origins: Origins, { target }: Origin): boolean {
  if (!target?.node) return IN_MEMORY_PACKAGE.test(target?.package ?? "");
  if (!ts.isClassLike(target.node)) return false;
  const fields = target.node.members.filter(ts.isPropertyDeclaration);
  const bases = target.node.heritageClauses?.flatMap(({ types }) => types) ?? [];
  return [...fields, ...bases].some((node) => origins.of(node).names.some((name) => NOT_A_CLIENT.test(name)));
}

function confidenceIn(origins: Origins, receiver: ts.Node, method: string): Confidence | undefined {
  const origin = origins.of(receiver);
  const { names, target } = origin;
  if (CLIENT_PACKAGE.test(target?.package ?? "")) return "certain";
  if (names.some((name) => NOT_A_CLIENT.test(name))) return undefined;
  if (names.some(namesClient)) return "certain";
  if (isInMemory(origins, origin)) return undefined;
  const isLikely =
    names.some((name) => isNamed(name, /^(?:cache|multi|pipeline)$/)) ||
    (UNSTORAGE_METHOD.test(method) && names.includes("useStorage")) ||
    (/^(?:get|put|delete|getWithMetadata)$/.test(method) && isWorkerBinding(awaited(receiver)));
  if (isLikely) return "likely";
  const isOpaque = !target || (!!target.node && ts.isInterfaceDeclaration(target.node));
  return isOpaque && VAGUE_NAME.test(names[0] ?? "") ? "possible" : undefined;
}

/** Nitro's cached functions keep their results in unstorage, under what their `getKey` option returns. */
function nitroKeysOf(origins: Origins, { arguments: [, options] }: ts.CallExpression): KeyArgument[] {
  const getKey = origins.functionOf(options && origins.memberOf(options, "getKey")?.node);
  return getKey ? returnedBy(getKey).map((node) => ({ node, confidence: "certain" })) : [];
}

/** The key arguments of a call, if it is a call of a store or cache client. */
export function keyArgumentsOf(origins: Origins, node: ts.CallExpression, given: ClientNames): KeyArgument[] {
  const isAmong = (listed: readonly string[]): boolean =>
    listed.length > 0 &&
    origins.of(asMethodCall(node)?.receiver ?? node.expression).names.some((name) => listed.includes(name));
  if (isAmong(given.notClients)) return [];
  if (node.arguments[0] && isAmong(given.clients))
    return [{ node: node.arguments[0], confidence: "certain" }];
  if (ts.isIdentifier(node.expression) && NITRO_CACHE.test(node.expression.text))
    return nitroKeysOf(origins, node);
  const call = asMethodCall(node);
  if (!call?.args[0]) return [];
  const { receiver, method, args } = call;
  if (LOCK_METHODS.has(method) && origins.of(receiver).names.some((name) => /redlock/i.test(name))) {
    return [{ node: call.args[0], confidence: "certain" }];
  }
  const command = commandNamed(method);
  if (!command) return [];
  // RedisJSON's commands are under `client.json`.
  const client =
    ts.isPropertyAccessExpression(receiver) && receiver.name.text === "json" ? receiver.expression : receiver;
  const confidence = command.distinctive ? "certain" : confidenceIn(origins, client, method);
  if (!confidence) return [];
  const { property } = command;
  return command
    .keysIn(args)
    .flatMap((key) => [
      { node: key, confidence },
      ...(property ? [{ node: key, property, confidence }] : []),
    ]);
}
