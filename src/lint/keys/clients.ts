import { ts } from "ts-morph";
import { memoize } from "../memoize.js";
import type { Codebase } from "../source/codebase.js";
import { foldConstant } from "../source/constants.js";
import { CLIENT_PACKAGE } from "../source/missing-clients.js";
import { unwrap } from "../source/syntax.js";
import type { CallGraph } from "./call-graph.js";
import { commandNamed, type KeyPlace, keysOfCommandList, mayTakeKey } from "./commands.js";
import type { Origins } from "./origins.js";
import { type Confidence, isNamed, namesClient, Receivers } from "./receivers.js";
import type { Invocation } from "./sites.js";
import { argumentsOf, asMethodCall, lastName, returnedBy, spelledName } from "./syntax.js";
import { originsByType } from "./types.js";

/** Where a client takes a key, or a list of them. */
export interface KeyArgument extends KeyPlace {
  readonly confidence: Confidence;
}

/** The user's word on what is a client. */
export interface ClientNames {
  readonly clients: readonly string[];
  readonly notClients: readonly string[];
}

const NITRO_CACHE = /^(?:defineCached|cached)(?:Function|EventHandler|Handler)$/;
const LOCK_METHOD = /^(?:using|acquire|release|lock|unlock|(?:with|try|acquire|release)Lock)$/;
const LOCK_WORD = /^(?:lock|locks|locker|locking|mutex)$/;
const CLIENT_SPELLING = /redis|valkey|client$|^(?:db|multi|pipeline|batch)$/i;
const STORE_VERB =
  /^(?:get|set|del|delete|remove|has|put|try|with|wrap|fetch|read|write|save|load|store|clear|invalidate|evict|incr|cached?|memo)/;
const KEY_NAME = /(?:cache|lock)_?keys?$/i;

const marked = (confidence: Confidence | undefined, places: readonly KeyPlace[]): KeyArgument[] =>
  confidence ? places.map((place) => ({ ...place, confidence })) : [];

const wholly = (...nodes: readonly ts.Node[]): KeyPlace[] => nodes.map((node) => ({ node, path: [] }));

/** Whether the receiver of a call, its type, or the function that is called bare, has one of the names. */
export function isCallOn(
  codebase: Codebase,
  origins: Origins,
  call: Invocation,
  names: readonly string[],
): boolean {
  if (names.length === 0 || ts.isNewExpression(call)) return false;
  const subject = asMethodCall(call)?.receiver ?? call.expression;
  const isListed = (origin: { names: readonly string[] }): boolean =>
    origin.names.some((name) => names.includes(name));
  return isListed(origins.of(subject)) || originsByType(codebase, subject).some(isListed);
}

/** Finds the arguments that go to a store as keys. */
export class Clients {
  readonly #graph: CallGraph;
  readonly #receivers: Receivers;
  readonly #invocations: readonly Invocation[];
  readonly #named: readonly string[];

  constructor(graph: CallGraph, invocations: readonly Invocation[], named: readonly string[]) {
    this.#graph = graph;
    this.#receivers = new Receivers(graph, invocations);
    this.#invocations = invocations;
    this.#named = named;
  }

  keyArgumentsOf(call: Invocation): KeyArgument[] {
    const args = argumentsOf(call);
    if (args.every((argument) => ts.isLiteralExpression(argument) || ts.isFunctionLike(argument))) return [];
    const callee = this.#graph.declared.expressionOf(call);
    if (ts.isNewExpression(call)) {
      const isLock = this.#graph.codebase.resolve(callee)?.package === "redis-semaphore";
      return isLock ? marked("certain", wholly(...args.slice(1, 2))) : [];
    }
    const { codebase, origins } = this.#graph;
    const name = lastName(callee) ?? "";
    if (isCallOn(codebase, origins, call, this.#named) && mayTakeKey(name, true)) {
      return marked("certain", commandNamed(name)?.keysIn(args, codebase) ?? wholly(args[0]!));
    }
    if (ts.isPropertyAccessExpression(callee)) return this.#ofMethod(call, callee.expression, name);
    if (ts.isElementAccessExpression(callee)) {
      const isOfClient = CLIENT_SPELLING.test(spelledName(callee.expression) ?? "");
      const confidence = isOfClient && this.#receivers.confidenceIn(callee.expression, name, call);
      const isSpread = ts.isSpreadElement(args[0]!);
      return confidence && !isSpread
        ? marked(confidence === "certain" ? "likely" : confidence, wholly(args[0]!))
        : [];
    }
    return this.#ofFunction(call, name);
  }

  #ofFunction(call: ts.CallExpression, name: string): KeyArgument[] {
    const { codebase, origins } = this.#graph;
    const [first, second] = call.arguments;
    // Nitro's cached functions keep their results in unstorage, under what their `getKey` option returns.
    if (NITRO_CACHE.test(name)) {
      const getKey = origins.functionOf(second && origins.memberOf(second, "getKey")?.node);
      return getKey ? marked("certain", wholly(...returnedBy(getKey))) : [];
    }
    if (ts.isDecorator(call.parent) && /cache|lock$/i.test(name))
      return marked("possible", this.#keysOfDecorator(first!));
    if (name === "cachified") return marked("likely", [{ node: first!, path: ["key"] }]);
    const command = commandNamed(name);
    // `ltrim` alone is as often a function of strings.
    if (command?.distinctive && name !== "ltrim")
      return marked("certain", command.keysIn(call.arguments, codebase));
    const isTelling = /cache|redis|lock(?!ed)/i.test(name) && !/^use[A-Z]/.test(name) && mayTakeKey(name);
    return isTelling && this.#isUnseen(call) && KEY_NAME.test(spelledName(first!) ?? "")
      ? marked("likely", wholly(first!))
      : [];
  }

  /** `@Cached({ key: (id) => … })` leaves its key as metadata, or to another package, where no flow can follow. */
  #keysOfDecorator(argument: ts.Expression): KeyPlace[] {
    const values = ts.isObjectLiteralExpression(argument)
      ? argument.properties.filter((property) => /key/i.test(lastName(property) ?? ""))
      : [argument];
    return values.flatMap((value) => {
      const fn = this.#graph.origins.functionOf(value);
      return fn ? wholly(...returnedBy(fn)) : wholly(value);
    });
  }

  #ofMethod(call: ts.CallExpression, receiver: ts.Expression, method: string): KeyArgument[] {
    const { codebase } = this.#graph;
    const args = call.arguments;
    if (LOCK_METHOD.test(method) && this.#isLockManager(call, receiver))
      return marked("likely", wholly(args[0]!));
    const listed = keysOfCommandList(method, args, codebase);
    if (listed.length > 0) return marked("certain", listed);
    const command = commandNamed(method);
    if (!command) return mayTakeKey(method) ? this.#ofOwnMethod(call, receiver, method) : [];

    const places = command.keysIn(args, codebase).filter(({ node }) => !ts.isLiteralExpression(node));
    if (places.length === 0 || command.distinctive) return marked("certain", places);
    // RedisJSON's commands are under `client.json`.
    const client =
      ts.isPropertyAccessExpression(receiver) && receiver.name.text === "json"
        ? receiver.expression
        : receiver;
    return marked(this.#receivers.confidenceIn(client, method, call), places);
  }

  /** A method that is no known command, and whose code is out of sight: a Lua script, or another package's. */
  #ofOwnMethod(call: ts.CallExpression, receiver: ts.Expression, method: string): KeyArgument[] {
    const count = this.#scriptKeyCounts(undefined).get(method);
    if (count !== undefined) return marked("certain", wholly(...call.arguments.slice(0, count)));
    const name = spelledName(receiver) ?? "";
    const isCache = isNamed(name, /^cache$/) && STORE_VERB.test(method);
    if (!isCache && !namesClient(name) && !/client$/i.test(name)) return [];
    const { target } = this.#graph.origins.of(receiver);
    const isStore = CLIENT_PACKAGE.test(target?.package ?? "") || namesClient(name);
    if ((!isStore && !isCache) || !this.#isUnseen(call)) return [];
    if (!this.#receivers.confidenceIn(receiver, method, call)) return [];
    const first = call.arguments[0]!;
    return marked(isStore || KEY_NAME.test(spelledName(first) ?? "") ? "likely" : "possible", wholly(first));
  }

  #isLockManager(call: ts.CallExpression, receiver: ts.Expression): boolean {
    const { names, target } = this.#graph.origins.of(receiver);
    if (/redlock/i.test([target?.package, ...names].join())) return true;
    const isLock = names.some((name) => isNamed(name, LOCK_WORD)) && !/^navigator\b/.test(receiver.getText());
    return isLock && this.#receivers.isClient(receiver) !== false && this.#isUnseen(call);
  }

  #isUnseen(call: ts.CallExpression): boolean {
    return this.#graph.calleesOf(call).functions.length === 0;
  }

  /** How many keys each script takes that ioredis's `defineCommand` makes a method of. */
  readonly #scriptKeyCounts = memoize((): Map<string | undefined, number> => {
    const { codebase } = this.#graph;
    const counts = new Map<string | undefined, number>();
    for (const { method, args } of this.#invocations.flatMap((call) => asMethodCall(call) ?? [])) {
      if (method !== "defineCommand" || !args[1]) continue;
      const option = codebase.member(codebase.resolve(unwrap(args[1])), "numberOfKeys")?.node;
      const count = option && foldConstant(codebase, option);
      if (typeof count === "number") counts.set(codebase.constantString(args[0]!), count);
    }
    return counts;
  });
}
