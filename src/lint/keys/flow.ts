import { ts } from "ts-morph";
import type { Codebase } from "../source/codebase.js";
import { isAssignment, nameOf } from "../source/syntax.js";
import type { CallerIndex } from "./callers.js";
import type { KeyArgument } from "./clients.js";
import type { Origins } from "./origins.js";
import { isAssembled, PartReader } from "./parts.js";
import type { Part } from "./suggestion.js";
import {
  alternativesOf,
  argumentsFor,
  asMethodCall,
  awaited,
  type FunctionNode,
  isFunction,
  lastName,
  listIteratedBy,
  returnedBy,
} from "./syntax.js";
import { writesTo } from "./writes.js";

/** The properties to read from a value to get to the key. A list stands for its items. */
type Path = readonly string[];

/**
 * The search through what one function returns. It runs once however many calls there are, and a
 * parameter that it reaches leads back to the arguments of those calls only.
 */
interface Search {
  readonly fn?: FunctionNode;
  readonly seen: Map<ts.Node, Set<string>>;
  readonly calls: { args: readonly ts.Expression[]; search: Search }[];
  readonly parameters: { parameter: ts.ParameterDeclaration; path: Path }[];
}

interface Step {
  readonly node: ts.Node;
  readonly path: Path;
  readonly search: Search;
}

const MAX_PATH = 2;
const KEEPS_RECEIVER =
  /^(?:to(?:Lower|Upper)Case|toString|trim|replace(?:All)?|slice|filter|sort|flat|values|concat)$/;
const KEEPS_ARGUMENT = /^(?:String|Array\.from|Promise\.(?:all|resolve)|Object\.fromEntries)$/;

const createSearch = (fn?: FunctionNode): Search => ({
  ...(fn && { fn }),
  seen: new Map(),
  calls: [],
  parameters: [],
});

/** Follows values backwards from the arguments of clients to the expressions that build them. */
export class KeyFlow {
  readonly #codebase: Codebase;
  readonly #origins: Origins;
  readonly #callersOf: CallerIndex;
  readonly #reader: PartReader;
  readonly #root = createSearch();
  readonly #searches = new Map<FunctionNode, Map<string, Search>>();
  readonly #pending: Step[] = [];

  constructor(codebase: Codebase, origins: Origins, callersOf: CallerIndex) {
    this.#codebase = codebase;
    this.#origins = origins;
    this.#callersOf = callersOf;
    this.#reader = new PartReader(codebase, origins);
  }

  /** The keys that reach these arguments, and that no earlier call gave. */
  keysReaching(keyArguments: readonly KeyArgument[]): Map<ts.Node, Part[]> {
    const keys = new Map<ts.Node, Part[]>();
    for (const { node, property } of keyArguments) this.#follow(node, property ? [property] : [], this.#root);
    for (let step; (step = this.#pending.pop());) {
      const parts = step.path.length === 0 ? this.#reader.partsBuiltAt(step.node) : undefined;
      if (!parts) {
        this.#visit(step);
        continue;
      }
      const isKey = isAssembled(parts);
      if (isKey) keys.set(step.node, parts);
      // A wrapper that puts its prefix before `key` is still given keys.
      for (const part of parts) {
        if (typeof part === "string" || !part.node) continue;
        if (!isKey || /(?:^|_)key$/.test(part.name)) this.#follow(part.node, [], step.search);
      }
    }
    return keys;
  }

  #follow(expression: ts.Node | undefined, path: Path, search: Search): void {
    if (!expression || path.length > MAX_PATH) return;
    const node = awaited(expression);
    const seen = search.seen.get(node) ?? new Set();
    if (seen.has(path.join())) return;
    search.seen.set(node, seen.add(path.join()));
    this.#pending.push({ node, path, search });
  }

  #visit(step: Step): void {
    const { node, path, search } = step;
    const follow = (next: ts.Node | undefined, nextPath = path): void => this.#follow(next, nextPath, search);
    if (ts.isIdentifier(node) || ts.isPropertyAccessExpression(node)) {
      const declaration = this.#origins.declarationOf(node)?.node;
      if (declaration && !ts.isPropertySignature(declaration)) follow(declaration);
      else if (ts.isPropertyAccessExpression(node)) follow(node.expression, [node.name.text, ...path]);
    } else if (ts.isElementAccessExpression(node)) {
      follow(this.#codebase.resolve(node)?.node ?? node.expression);
    } else if (ts.isCallExpression(node)) this.#visitCall(node, step);
    else if (ts.isArrayLiteralExpression(node)) node.elements.forEach((item) => follow(item));
    else if (ts.isSpreadElement(node)) follow(node.expression);
    else if (ts.isNewExpression(node) && lastName(node.expression) === "Set") follow(node.arguments?.[0]);
    else if (isAssignment(node)) follow(node.right);
    else if (ts.isObjectLiteralExpression(node) && path.length > 0) {
      for (const property of node.properties) {
        if (ts.isSpreadAssignment(property)) follow(property.expression);
        else if (nameOf(property) === path[0]) follow(property, path.slice(1));
      }
    } else if (ts.isExpression(node)) alternativesOf(node)?.forEach((branch) => follow(branch));
    else this.#visitDeclaration(step);
  }

  #visitDeclaration({ node, path, search }: Step): void {
    const follow = (next: ts.Node | undefined, nextPath = path): void => this.#follow(next, nextPath, search);
    if (ts.isShorthandPropertyAssignment(node)) return follow(node.name);
    if (ts.isGetAccessor(node)) return returnedBy(node).forEach((value) => follow(value));
    if (!ts.hasOnlyExpressionInitializer(node)) return;
    follow(node.initializer);
    for (const { how, value } of writesTo(this.#codebase, node)) if (how !== "append") follow(value);

    if (ts.isParameter(node)) this.#visitParameter(node, path, search);
    else if (ts.isBindingElement(node)) {
      const name = ts.isObjectBindingPattern(node.parent) && lastName(node.propertyName ?? node.name);
      follow(node.parent.parent, name && !node.dotDotDotToken ? [name, ...path] : path);
    } else if (ts.isVariableDeclaration(node) && ts.isForOfStatement(node.parent.parent)) {
      follow(node.parent.parent.expression);
    }
  }

  #visitParameter(parameter: ts.ParameterDeclaration, path: Path, search: Search): void {
    const fn = parameter.parent;
    const list = listIteratedBy(fn);
    if (list) {
      if (fn.parameters[0] === parameter) this.#follow(list, path, search);
    } else if (fn === search.fn) {
      search.parameters.push({ parameter, path });
      for (const call of search.calls) this.#followArguments(parameter, call.args, path, call.search);
    } else if (isFunction(fn)) {
      for (const call of this.#callersOf(fn))
        this.#followArguments(parameter, call.arguments, path, this.#root);
    }
  }

  #followArguments(
    parameter: ts.ParameterDeclaration,
    args: readonly ts.Expression[],
    path: Path,
    search: Search,
  ): void {
    for (const argument of argumentsFor(parameter, args)) this.#follow(argument, path, search);
  }

  #visitCall(node: ts.CallExpression, { path, search }: Step): void {
    const fn = this.#origins.functionOf(node.expression);
    if (fn) return this.#enter(fn, node.arguments, path, search);
    const call = asMethodCall(node);
    const name = call ? `${lastName(call.receiver)}.${call.method}` : (lastName(node.expression) ?? "");
    if (KEEPS_ARGUMENT.test(name)) this.#follow(node.arguments[0], path, search);
    if (call && KEEPS_RECEIVER.test(call.method)) this.#follow(call.receiver, path, search);
    const mapper = /\.(?:map|flatMap)$/.test(name)
      ? node.arguments[0]
      : name === "Array.from"
        ? node.arguments[1]
        : undefined;
    const mapping = this.#origins.functionOf(mapper);
    if (!mapping) return;
    if (mapping === mapper) for (const value of returnedBy(mapping)) this.#follow(value, path, search);
    else this.#enter(mapping, [call!.receiver], path, search);
  }

  #enter(fn: FunctionNode, args: readonly ts.Expression[], path: Path, caller: Search): void {
    const byPath = this.#searches.get(fn) ?? new Map<string, Search>();
    const search = byPath.get(path.join()) ?? createSearch(fn);
    this.#searches.set(fn, byPath.set(path.join(), search));
    search.calls.push({ args, search: caller });
    for (const reached of search.parameters)
      this.#followArguments(reached.parameter, args, reached.path, caller);
    for (const value of returnedBy(fn)) this.#follow(value, path, search);
  }
}
