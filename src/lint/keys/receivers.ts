import { ts } from "ts-morph";
import { memoize } from "../memoize.js";
import { CLIENT_PACKAGE } from "../source/missing-clients.js";
import { walk } from "../source/syntax.js";
import type { CallGraph } from "./call-graph.js";
import { commandNamed } from "./commands.js";
import type { Invocation } from "./sites.js";
import {
  append,
  asMethodCall,
  awaited,
  type FunctionNode,
  lastName,
  spelledName,
  wordsOf,
} from "./syntax.js";
import { type Origin, originsByType } from "./types.js";

/** How surely the receiver is a client: `likely` for a name such as `cache`, `possible` for `client`. */
export type Confidence = "certain" | "likely" | "possible";

const IN_PROCESS_PACKAGE =
  /lru|ttl-?cache|^(?:node-cache|@cacheable\/(?:node-cache|memory)|memory-cache|flat-cache|expiry-map|mnemonist|toad-cache|async-(?:lock|mutex)|localforage|idb(?:-keyval)?|store2?|@apollo\/client|swr)(?:\/|$)|async-storage|mmkv/;
const CLIENT_WORD =
  /^(?:(?:io)?redis|valkey|keydb|dragonfly|upstash|keyv|kv|memcached?|memjs|unstorage|etcd)\d*$/;
const NOT_A_CLIENT =
  /^(?:(?:Weak|Readonly)?(?:Map|Set)|Headers|URLSearchParams|FormData|LRU\w*|NodeCache|R2Bucket|DurableObject(?:Namespace|Stub)|localStorage|sessionStorage|AsyncStorage|caches)$/;
/** What may follow the telling word in a client's name: `cacheManager` is one, and `cacheHits` is not. */
const ROLE_WORD =
  /^(?:client|connection|conn|manager|service|store|storage|instance|provider|adapter|driver|backend|repository|helpers?|utils?|wrapper|module|engine|db)$/;
const DATA_WORD = /^(?:map|set|keys?|urls?|headers|params|config|options|queue|logger)$/;
const IN_PROCESS_WORD = /^(?:memory|mem|local|lru)$/;
const VAGUE_NAME = /(?:^r?c|C)lient$|(?:^s|S)tor(?:e|age)$|^(?:db|conn|connection|tx|batch)$/;
const STORAGE_METHOD = /^(?:get|set|has|remove)(?:Items?|ItemRaw|Meta)$/;
const NOT_A_NAMESPACE = /BUCKET|R2|S3|^(?:ASSETS|FILES|IMAGES|UPLOADS|MEDIA|ATTACHMENTS|API|HTTP|CONFIG)$/;
const WORKERS_KV_METHOD = /^(?:get|put|delete|getWithMetadata)$/;

/** Whether the last word of a name that says more than its role matches. */
export function isNamed(name: string, word: RegExp): boolean {
  return word.test(wordsOf(name).findLast((each) => !ROLE_WORD.test(each)) ?? "");
}

export function namesClient(name: string): boolean {
  const words = wordsOf(name);
  return words.some((word) => CLIENT_WORD.test(word)) && !DATA_WORD.test(words.at(-1)!);
}

/** Whether an object is a client, or `undefined` if its origin does not say. */
function isClient({ names, target }: Origin): boolean | undefined {
  if (CLIENT_PACKAGE.test(target?.package ?? "")) return true;
  if (IN_PROCESS_PACKAGE.test(target?.package ?? "")) return false;
  // In `redis: Redis | Map` a type says so. In `redisCache = new Map()` only the variable does.
  if (names.some((name) => /^[A-Z].*[a-z]/.test(name) && namesClient(name))) return true;
  if (names.some((name) => NOT_A_CLIENT.test(name))) return false;
  return names.some(namesClient) || undefined;
}

/** An object that is sometimes a client takes keys. */
function isAnyClient(origins: readonly Origin[]): boolean | undefined {
  const verdicts = origins.map(isClient);
  return verdicts.includes(true) || (verdicts.includes(false) ? false : undefined);
}

/** Tells the clients among the objects that methods are called on. */
export class Receivers {
  readonly #graph: CallGraph;
  readonly #callsByReceiverName = new Map<string | undefined, ts.CallExpression[]>();

  constructor(graph: CallGraph, invocations: readonly Invocation[]) {
    this.#graph = graph;
    for (const call of invocations) {
      const receiver = asMethodCall(call)?.receiver;
      if (receiver) append(this.#callsByReceiverName, lastName(receiver), call as ts.CallExpression);
    }
  }

  /** Asks the declarations, then the checker, then the values that reach an object of no known type. */
  readonly isClient = memoize((receiver: ts.Node): boolean | undefined => {
    const { codebase, origins } = this.#graph;
    const origin = origins.of(receiver);
    const verdict = isClient(origin) ?? isAnyClient(originsByType(codebase, receiver));
    if (verdict !== undefined || !this.#isOpaque(origin)) return verdict;
    return isAnyClient(this.#graph.sourcesOf(receiver).map((source) => origins.of(source)));
  });

  /** `undefined` for what is no client, and for what nothing marks as one. */
  confidenceIn(receiver: ts.Node, method: string, call: Invocation): Confidence | undefined {
    const verdict = this.isClient(receiver);
    if (verdict !== undefined) return verdict ? "certain" : undefined;
    const origin = this.#graph.origins.of(receiver);
    const { names } = origin;
    const isOpaque = this.#isOpaque(origin);
    if (isOpaque && this.#isSentCommands(receiver)) return "likely";
    if (STORAGE_METHOD.test(method) && names.some((name) => /^(?:use|prefix)Storage$/.test(name)))
      return "likely";
    if (WORKERS_KV_METHOD.test(method) && this.#isWorkerStorage(awaited(receiver))) return "likely";
    if (names.some((name) => isNamed(name, /^(?:cache|multi|pipeline)$/))) {
      return this.staysInProcess(call, names) ? undefined : "likely";
    }
    // An unknown object with `getItem` is mostly the browser's storage.
    const isVague = isOpaque && VAGUE_NAME.test(names[0] ?? "") && !STORAGE_METHOD.test(method);
    return isVague && !this.staysInProcess(call, names) ? "possible" : undefined;
  }

  /** Whether a call is of something that keeps its entries in memory. If it has a client too, the flow finds that. */
  staysInProcess(call: Invocation, names: readonly string[]): boolean {
    if (wordsOf(names[0] ?? "").some((word) => IN_PROCESS_WORD.test(word))) return true;
    const { functions, isGuess } = this.#graph.calleesOf(call);
    return !isGuess && functions.length > 0 && functions.every((fn) => this.#usesMemory(fn, 2));
  }

  #usesMemory(fn: FunctionNode, depth: number): boolean {
    const { origins } = this.#graph;
    let uses = false;
    walk(fn, (node) => {
      if (uses) return;
      if (ts.isElementAccessExpression(node))
        uses = /key|id|name/i.test(lastName(node.argumentExpression) ?? "");
      else if (ts.isPropertyAccessExpression(node)) uses = isClient(origins.of(node.expression)) === false;
      else if (ts.isCallExpression(node) && depth > 0) {
        const { functions, isGuess } = this.#graph.declared.of(node);
        const passesKey = node.arguments.some(
          (each) => this.#graph.codebase.resolve(each)?.node === fn.parameters[0],
        );
        uses = passesKey && !isGuess && functions.some((inner) => this.#usesMemory(inner, depth - 1));
      }
    });
    return uses;
  }

  #isOpaque({ target }: Origin): boolean {
    return (
      !target ||
      (!!target.node && (ts.isInterfaceDeclaration(target.node) || ts.isTypeLiteralNode(target.node)))
    );
  }

  /** Whether the same object is elsewhere sent a command that only a store has, or a wrapper of one. */
  #isSentCommands(receiver: ts.Node): boolean {
    const declaration = this.#graph.origins.declarationOf(receiver)?.node;
    return !!declaration && this.#declarationsSentCommands(lastName(receiver)).has(declaration);
  }

  readonly #declarationsSentCommands = memoize((name: string | undefined): Set<ts.Node | undefined> => {
    const { origins, members } = this.#graph;
    const sendsCommand = memoize((method: string): boolean => {
      if (commandNamed(method)) return commandNamed(method)!.distinctive;
      return wordsOf(method).length > 1 && members.functionsNamed(method).some((fn) => this.#sendsKey(fn));
    });
    const calls = (this.#callsByReceiverName.get(name) ?? []).map((call) => asMethodCall(call)!);
    return new Set(
      calls
        .filter(({ method }) => sendsCommand(method))
        .map(({ receiver }) => origins.declarationOf(receiver)?.node),
    );
  });

  /** Whether a function passes its first parameter to a command that only a store has. */
  #sendsKey(fn: FunctionNode): boolean {
    let sends = false;
    walk(fn, (node) => {
      const call = asMethodCall(node);
      if (!call?.args[0] || !commandNamed(call.method)?.distinctive) return;
      sends ||= !!fn.parameters[0] && this.#graph.codebase.resolve(call.args[0])?.node === fn.parameters[0];
    });
    return sends;
  }

  /** A Worker's binding, whose type is usually in a file that nothing imports, or a Durable Object's storage. */
  #isWorkerStorage(receiver: ts.Node): boolean {
    const name = lastName(receiver) ?? "";
    const declaration = this.#graph.codebase.resolve(receiver)?.node;
    const value = declaration && ts.isVariableDeclaration(declaration) && declaration.initializer;
    if (value) return ts.isPropertyAccessExpression(awaited(value)) && this.#isWorkerStorage(awaited(value));
    const holder = declaration && ts.isBindingElement(declaration) && declaration.parent.parent;
    const owner = ts.isPropertyAccessExpression(receiver)
      ? receiver.expression
      : holder && ((holder as ts.BindingElement).propertyName ?? holder.initializer);
    const ownerName = owner ? (spelledName(owner) ?? "") : undefined;
    if (name === "storage") return /^(?:state|ctx)$/.test(ownerName ?? "");
    const isBinding = /^[A-Z][A-Z\d_]+$/.test(name) && !NOT_A_NAMESPACE.test(name);
    // A Worker in the service-worker format has its bindings as globals.
    const isGlobal = ts.isIdentifier(receiver) && !this.#graph.codebase.resolve(receiver);
    return isBinding && (isGlobal || /env$/i.test(ownerName ?? ""));
  }
}
