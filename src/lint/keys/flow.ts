import { ts } from "ts-morph";
import type { Codebase } from "../source/codebase.js";
import { isAssignment, nameOf } from "../source/syntax.js";
import type { Members } from "./members.js";
import type { Origins } from "./origins.js";
import type { Invocation } from "./sites.js";
import {
  alternativesOf,
  argumentsOf,
  asMethodCall,
  awaited,
  type FunctionNode,
  isFunction,
  iterationOf,
  lastName,
  parametersOf,
  returnedBy,
} from "./syntax.js";
import { writesTo } from "./writes.js";

/**
 * What to read from a value to get to the one that is sought: a property, a position in a tuple, or
 * `PROPERTY_NAMES`. A list stands for its items, and a promise for its value.
 */
export type Path = readonly (string | number)[];

/** The names of an object's properties, as `Object.keys` gives them. */
export const PROPERTY_NAMES = "[names]";

export interface CallResolver {
  readonly codebase: Codebase;
  readonly origins: Origins;
  readonly members: Members;
  callersOf(fn: FunctionNode): readonly Invocation[];
  resultsOf(call: ts.CallExpression): readonly FunctionNode[];
}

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

export interface Step {
  readonly node: ts.Node;
  readonly path: Path;
  /** Whether the node may be the value itself, and not an object that holds it. */
  readonly isWhole: boolean;
  readonly search: Search;
}

const MAX_PATH = 3;
const KEEPS_RECEIVER =
  /^(?:to(?:Lower|Upper)Case|toString|trim|replace(?:All)?|s(?:p)?lice|substring|filter|find|at|pop|shift|sort|toSorted|reverse|flat|values|entries|concat|bind|catch|finally)$/;
const KEEPS_ARGUMENT =
  /^(?:String|(?:Array|Buffer)\.from|Promise\.(?:all|resolve)|Object\.fromEntries|(?:\w+\.)?(?:uniq|unique|chunk|flatten(?:Deep)?|compact|castArray))$/;

const isPosition = (segment: unknown): segment is number => typeof segment === "number";

const createSearch = (fn?: FunctionNode): Search => ({
  ...(fn && { fn }),
  seen: new Map(),
  calls: [],
  parameters: [],
});

/** Follows values backwards, from where they are used to the expressions that make them. */
export class ValueFlow {
  readonly #calls: CallResolver;
  readonly #root = createSearch();
  readonly #searches = new Map<FunctionNode, Map<string, Search>>();
  readonly #pending: Step[] = [];
  #placesLeft: number;

  constructor(calls: CallResolver, maxPlaces = Infinity) {
    this.#calls = calls;
    this.#placesLeft = maxPlaces;
  }

  /** Adds a place to look at, unless it has been seen. */
  follow(expression: ts.Node | undefined, path: Path, search = this.#root): void {
    if (!expression || path.length > MAX_PATH || this.#placesLeft-- <= 0) return;
    const node = awaited(expression);
    const seen = search.seen.get(node) ?? new Set();
    if (seen.has(path.join())) return;
    search.seen.set(node, seen.add(path.join()));
    this.#pending.push({ node, path, search, isWhole: path.every(isPosition) });
  }

  /** The places to look at. The search goes past one only if it is given to `continueFrom`. */
  *steps(): Generator<Step> {
    for (let step; (step = this.#pending.pop());) yield step;
  }

  continueFrom(step: Step): void {
    const { node, path, search } = step;
    const follow = (next: ts.Node | undefined): void => this.follow(next, path, search);
    if (ts.isIdentifier(node)) follow(this.#calls.codebase.resolve(node)?.node);
    else if (ts.isPropertyAccessExpression(node)) this.#visitProperty(node, step);
    else if (ts.isElementAccessExpression(node)) this.#visitElement(node, step);
    else if (ts.isCallExpression(node)) this.#visitCall(node, step);
    else if (ts.isArrayLiteralExpression(node)) this.#followItems(node.elements, path, search);
    else if (ts.isSpreadElement(node)) follow(node.expression);
    else if (ts.isNewExpression(node) && lastName(node.expression) === "Set") follow(node.arguments?.[0]);
    else if (ts.isNewExpression(node) || ts.isObjectLiteralExpression(node)) this.#visitObject(node, step);
    else if (isAssignment(node)) follow(node.right);
    else if (ts.isExpression(node)) alternativesOf(node)?.forEach(follow);
    else this.#visitDeclaration(step);
  }

  #visitProperty(node: ts.PropertyAccessExpression, { path, search }: Step): void {
    const definitions = this.#calls.members.definitionsOf(node);
    for (const definition of definitions) this.follow(definition, path, search);
    // The checker gives a parameter one object's type, and a class's type fits a plain object too.
    if (!this.#calls.codebase.resolve(node)) this.follow(node.expression, [node.name.text, ...path], search);
  }

  #visitElement(node: ts.ElementAccessExpression, { path, search }: Step): void {
    const { expression, argumentExpression: index } = node;
    const declaration = this.#calls.codebase.resolve(node)?.node;
    if (declaration) this.follow(declaration, path, search);
    else if (ts.isNumericLiteral(index)) this.follow(expression, [Number(index.text), ...path], search);
    else if (ts.isStringLiteralLike(index)) this.follow(expression, [index.text, ...path], search);
    else this.#followValues(expression, path, search);
  }

  /** Any item of a list, or any property of a table. */
  #followValues(collection: ts.Node, path: Path, search: Search): void {
    const table = this.#calls.codebase.valueOf(collection);
    if (table && ts.isObjectLiteralExpression(table)) {
      for (const property of table.properties) this.follow(property, path, search);
    } else this.follow(collection, path, search);
  }

  #followItems(items: readonly ts.Expression[], path: Path, search: Search): void {
    const [position, ...rest] = path;
    const isList = (item: ts.Node): boolean =>
      ts.isSpreadElement(item) || ts.isArrayLiteralExpression(this.#calls.codebase.valueOf(item) ?? item);
    // In a list of tuples, the position is one in each tuple.
    if (isPosition(position) && !items.slice(0, position + 1).some(isList)) {
      this.follow(items[position], rest, search);
    } else for (const item of items) this.follow(item, path, search);
  }

  #visitObject(node: ts.NewExpression | ts.ObjectLiteralExpression, { path, search }: Step): void {
    const { codebase, members } = this.#calls;
    const start = path.findIndex((segment) => !isPosition(segment));
    if (start < 0) return;
    const [name, ...rest] = path.slice(start) as [string, ...Path];
    const owner = ts.isNewExpression(node) ? codebase.valueOf(node.expression) : node;
    for (const value of members.assignedTo(owner, name)) this.follow(value, rest, search);
    if (ts.isNewExpression(node)) return this.follow(codebase.member({ node }, name)?.node, rest, search);
    for (const property of node.properties) {
      if (ts.isSpreadAssignment(property)) this.follow(property.expression, path, search);
      else if (nameOf(property) === name) this.follow(property, rest, search);
      else if (name === PROPERTY_NAMES && ts.isComputedPropertyName(property.name)) {
        this.follow(property.name.expression, rest, search);
      }
    }
  }

  #visitDeclaration({ node, path, search }: Step): void {
    const follow = (next: ts.Node | undefined, nextPath = path): void => this.follow(next, nextPath, search);
    if (ts.isShorthandPropertyAssignment(node)) return follow(node.name);
    if (ts.isGetAccessor(node)) return returnedBy(node).forEach((value) => follow(value));
    if (ts.isSourceFile(node) && typeof path[0] === "string") {
      return follow(this.#calls.codebase.member({ node }, path[0])?.node, path.slice(1));
    }
    if (!ts.hasOnlyExpressionInitializer(node)) return;
    follow(node.initializer);
    for (const { how, value, site } of writesTo(this.#calls.codebase, node)) {
      if (how === "assign" || how === "insert") follow(value);
      else if (how === "name" && (path[0] === PROPERTY_NAMES || (path[0] === 0 && ts.isCallExpression(site))))
        follow(value, path.slice(1));
    }

    if (ts.isParameter(node)) this.#visitParameter(node, path, search);
    else if (ts.isBindingElement(node)) {
      const { parent: pattern } = node;
      const segment = ts.isObjectBindingPattern(pattern)
        ? lastName(node.propertyName ?? node.name)
        : pattern.elements.indexOf(node);
      follow(pattern.parent, segment === undefined || node.dotDotDotToken ? path : [segment, ...path]);
    } else if (ts.isVariableDeclaration(node)) {
      const loop = node.parent.parent;
      if (ts.isForOfStatement(loop)) follow(loop.expression);
      else if (ts.isForInStatement(loop)) follow(loop.expression, [PROPERTY_NAMES]);
    }
  }

  #visitParameter(parameter: ts.ParameterDeclaration, path: Path, search: Search): void {
    const fn = parameter.parent;
    const iteration = iterationOf(fn.parent);
    if (iteration?.callback === fn) {
      if (fn.parameters[0] === parameter) this.follow(iteration.list, path, search);
    } else if (fn === search.fn) {
      search.parameters.push({ parameter, path });
      for (const call of search.calls) this.#followArguments(parameter, call.args, path, call.search);
    } else if (isFunction(fn)) {
      for (const call of this.#calls.callersOf(fn)) {
        if (this.#placesLeft <= 0) return;
        this.#followArguments(parameter, argumentsOf(call), path, this.#searchAround(call, fn, path, search));
      }
    }
  }

  /** A helper that calls a callback gives it only what came with that callback, as `inBatches(list, callback)` does. */
  #searchAround(call: Invocation, callback: FunctionNode, path: Path, caller: Search): Search {
    const parameter = this.#calls.codebase.resolve(call.expression)?.node;
    const helper = parameter && ts.isParameter(parameter) ? parameter.parent : undefined;
    if (!helper || !isFunction(helper) || !ts.isCallExpression(callback.parent)) return this.#root;
    return this.#join(helper, `callback ${path.join()}`, callback.parent.arguments, caller);
  }

  #followArguments(
    parameter: ts.ParameterDeclaration,
    args: readonly ts.Expression[],
    path: Path,
    search: Search,
  ): void {
    const index = parametersOf(parameter.parent).indexOf(parameter);
    if (parameter.dotDotDotToken) return this.#followItems(args.slice(index), path, search);
    const spread = args.slice(0, index + 1).findIndex(ts.isSpreadElement);
    if (spread < 0) this.follow(args[index], path, search);
    else this.follow(args[spread], [index - spread, ...path], search);
  }

  #visitCall(node: ts.CallExpression, { path, search }: Step): void {
    const call = asMethodCall(node);
    const name = call ? `${lastName(call.receiver)}.${call.method}` : (lastName(node.expression) ?? "");
    const [first, second] = node.arguments;
    const iteration = iterationOf(node);
    if (iteration?.maps) return this.#followMapped(iteration.list, iteration.callback, path, search);
    if (name === "Array.from" && second) return this.#followMapped(first!, second, path, search);
    if (name === "Object.entries" && path[0] !== 0) return;
    if (KEEPS_ARGUMENT.test(name)) return this.follow(first, path, search);
    if (name === "Object.values" && first) return this.#followValues(first, path, search);
    if (name === "Object.keys" || (name === "Object.entries" && path[0] === 0)) {
      return this.follow(first, [PROPERTY_NAMES], search);
    }
    if (call?.method === "keys" && !first) return this.follow(call.receiver, [PROPERTY_NAMES], search);
    if (name === "Object.assign" || call?.method === "concat") {
      for (const argument of node.arguments) this.follow(argument, path, search);
    }
    const isKept = !!call && KEEPS_RECEIVER.test(call.method);
    if (isKept && !this.#calls.codebase.resolve(node.expression)?.node)
      return this.follow(call.receiver, path, search);
    for (const fn of this.#calls.resultsOf(node)) this.#enter(fn, node.arguments, path, search);
  }

  #followMapped(list: ts.Expression, mapper: ts.Node, path: Path, search: Search): void {
    const method = asMethodCall(mapper);
    const fn = this.#calls.origins.functionOf(method?.method === "bind" ? method.receiver : mapper);
    if (fn === mapper) for (const value of returnedBy(fn)) this.follow(value, path, search);
    else if (fn) this.#enter(fn, [list], path, search);
  }

  #enter(fn: FunctionNode, args: readonly ts.Expression[], path: Path, caller: Search): void {
    const search = this.#join(fn, path.join(), args, caller);
    for (const value of returnedBy(fn)) this.follow(value, path, search);
  }

  /** Adds a call to the search of a function for one thing, which starts with the first such call. */
  #join(fn: FunctionNode, sought: string, args: readonly ts.Expression[], caller: Search): Search {
    const searches = this.#searches.get(fn) ?? new Map<string, Search>();
    const search = searches.get(sought) ?? createSearch(fn);
    this.#searches.set(fn, searches.set(sought, search));
    search.calls.push({ args, search: caller });
    for (const { parameter, path } of search.parameters) this.#followArguments(parameter, args, path, caller);
    return search;
  }
}
