import { ts } from "ts-morph";
import type { Codebase } from "../source/codebase.js";
import { isAssignment, nameOf, unwrap, withWrappers } from "../source/syntax.js";
import { type CallResolver, ValueFlow } from "./flow.js";
import type { Members } from "./members.js";
import type { Origins } from "./origins.js";
import type { Invocation } from "./sites.js";
import {
  append,
  argumentsOf,
  asMethodCall,
  awaited,
  type FunctionNode,
  isBuiltInMethod,
  isFunction,
  lastName,
  parametersOf,
  returnedBy,
  spelledName,
  wordsOf,
} from "./syntax.js";

/** The functions that a call may run. A guess rests on the name alone. */
interface Callees {
  readonly functions: readonly FunctionNode[];
  readonly isGuess: boolean;
}

const NONE: Callees = { functions: [], isGuess: false };
// A search for an object or a function is small, and may need others of its kind.
const MAX_SEARCH_STEPS = 1500;
const MAX_NESTED_SEARCHES = 3;

/** The name under which a function is stored, even if it is wrapped first: `read = memoize(() => …)`. */
function storedNameOf(node: ts.Node): string | undefined {
  const { parent } = withWrappers(node);
  if (isAssignment(parent)) return lastName(parent.left);
  if (ts.isCallExpression(parent)) return storedNameOf(parent);
  return ts.hasOnlyExpressionInitializer(parent) ? nameOf(parent) : undefined;
}

/** Who calls whom. Each answer is worked out when it is first needed. */
export class CallGraph implements CallResolver {
  readonly #callees = new Map<Invocation, Callees>();
  readonly #callers = new Map<FunctionNode, readonly Invocation[]>();
  /** By the callee's name, and by the declaration or the factory that a bare name leads to. */
  readonly #candidates = new Map<string | ts.Node, Invocation[]>();
  readonly #constructions = new Map<ts.Node, Invocation[]>();
  #searches = 0;

  constructor(
    readonly codebase: Codebase,
    readonly origins: Origins,
    readonly members: Members,
    invocations: readonly Invocation[],
  ) {
    for (const call of invocations) this.#index(call);
  }

  /** What is called, seen through `const get = promisify(client.get).bind(client)`. */
  calleeOf(call: Invocation): ts.Node {
    const callee = unwrap(call.expression);
    const value = this.#assignedField(callee) ?? this.codebase.valueOf(callee);
    let unbound = value;
    while (unbound && ts.isCallExpression(unbound)) {
      const method = asMethodCall(unbound);
      const inner =
        method?.method === "bind"
          ? method.receiver
          : lastName(unbound.expression) === "promisify" && unbound.arguments[0];
      unbound = inner ? unwrap(inner) : undefined;
    }
    return unbound && unbound !== value ? unbound : callee;
  }

  calleesOf(call: Invocation): Callees {
    let callees = this.#callees.get(call);
    if (callees) return callees;
    // Marked first, so that a cycle ends.
    this.#callees.set(call, NONE);
    callees = this.#findCallees(call);
    if (callees.functions.length > 0 || this.#searches < MAX_NESTED_SEARCHES)
      this.#callees.set(call, callees);
    else this.#callees.delete(call);
    return callees;
  }

  /** The functions whose result a call may have. Many are called `getName`, so a guess needs more here. */
  resultsOf(call: ts.CallExpression): readonly FunctionNode[] {
    const { functions, isGuess } = this.calleesOf(call);
    if (!isGuess || functions.length === 1) return functions;
    if (functions.every((fn) => fn.getSourceFile() === call.getSourceFile())) return functions;
    const names = [call.expression, asMethodCall(call)?.receiver].map((node) => node && spelledName(node));
    return /key/i.test(names.join()) ? functions : [];
  }

  callersOf(fn: FunctionNode): readonly Invocation[] {
    let callers = this.#callers.get(fn);
    if (callers) return callers;
    callers = [...this.#candidatesFor(fn)].filter((call) => this.calleesOf(call).functions.includes(fn));
    // Inside a search, some callees are still being worked out.
    if (this.#searches === 0) this.#callers.set(fn, callers);
    return [...callers];
  }

  /** The expressions and declarations that a value may have come through. */
  sourcesOf(expression: ts.Node): ts.Node[] {
    if (this.#searches >= MAX_NESTED_SEARCHES) return [];
    const sources: ts.Node[] = [];
    const flow = new ValueFlow(this, MAX_SEARCH_STEPS);
    this.#searches++;
    flow.follow(expression, []);
    for (const step of flow.steps()) {
      if (step.isWhole) sources.push(step.node);
      flow.continueFrom(step);
    }
    this.#searches--;
    return sources;
  }

  #index(call: Invocation): void {
    const callee = unwrap(call.expression);
    if (ts.isNewExpression(call) || callee.kind === ts.SyntaxKind.SuperKeyword) {
      const constructor = this.#constructorFor(call);
      if (constructor) append(this.#constructions, constructor, call);
      return;
    }
    const value = ts.isPropertyAccessExpression(callee) ? undefined : this.codebase.valueOf(callee);
    const factory = value && ts.isCallExpression(value) ? this.codebase.valueOf(value.expression) : undefined;
    for (const key of new Set([lastName(callee), value, factory, value && lastName(this.calleeOf(call))])) {
      if (key) append(this.#candidates, key, call);
    }
  }

  #candidatesFor(fn: FunctionNode): Set<Invocation> {
    const outer = ts.findAncestor(fn.parent, isFunction);
    const factory = outer && returnedBy(outer).some((value) => awaited(value) === fn) ? outer : undefined;
    const keys = [fn, nameOf(fn), storedNameOf(fn), factory, ...this.#parametersGiven(fn)];
    return new Set([
      ...(this.#constructions.get(fn) ?? []),
      ...keys.flatMap((key) => (key && this.#candidates.get(key)) || []),
    ]);
  }

  /** The parameters that a function is passed as, where it is written as an argument. */
  #parametersGiven(fn: FunctionNode): (ts.Node | string | undefined)[] {
    const argument = withWrappers(fn);
    const call = argument.parent;
    if (!ts.isCallExpression(call) && !ts.isNewExpression(call)) return [];
    const index = argumentsOf(call).findIndex((each) => each === argument);
    return this.calleesOf(call).functions.map((callee) => {
      const parameter = parametersOf(callee)[index];
      // A constructor keeps its parameter in a field, which mostly has the same name.
      return parameter && ts.isConstructorDeclaration(callee) ? nameOf(parameter) : parameter;
    });
  }

  #findCallees(call: Invocation): Callees {
    const callee = this.calleeOf(call);
    if (ts.isNewExpression(call) || callee.kind === ts.SyntaxKind.SuperKeyword) {
      const constructor = this.#constructorFor(call);
      return constructor ? { functions: [constructor], isGuess: false } : NONE;
    }
    const definitions = ts.isPropertyAccessExpression(callee) ? this.members.definitionsOf(callee) : [callee];
    let functions = definitions.flatMap((node) => this.origins.functionOf(node) ?? []);
    const declaration = this.origins.declarationOf(callee);
    const isGiven =
      !!declaration?.node && (ts.isParameter(declaration.node) || ts.isBindingElement(declaration.node));
    if ((functions.length === 0 || isGiven) && !declaration?.package) {
      functions = [...functions, ...this.sourcesOf(callee).flatMap((node) => this.#functionAt(node) ?? [])];
    }
    if (functions.length > 0) return { functions: [...new Set(functions)], isGuess: false };

    // A facade, a mixin or a container hides the object, but a name of several words is seldom a coincidence.
    const name = lastName(callee) ?? "";
    const isTelling = wordsOf(name).length > 1 && !isBuiltInMethod(name);
    return isTelling ? { functions: this.members.functionsNamed(name), isGuess: true } : NONE;
  }

  /** A function, or the one that another package wraps: `debounce(fn)`. */
  #functionAt(node: ts.Node): FunctionNode | undefined {
    const isWrapper = ts.isCallExpression(node) && !this.origins.functionOf(node.expression);
    const fn = isWrapper ? node.arguments[0] : node;
    return fn && isFunction(fn) && !ts.isGetAccessor(fn) ? fn : undefined;
  }

  #constructorFor(call: Invocation): FunctionNode | undefined {
    const baseOf = (owner: ts.ClassLikeDeclaration | undefined): ts.Node | undefined => {
      const base = owner?.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)
        ?.types[0];
      return base && this.codebase.valueOf(base.expression);
    };
    const first = ts.isNewExpression(call)
      ? this.codebase.valueOf(call.expression)
      : baseOf(ts.findAncestor(call, ts.isClassLike));
    const owners = new Set([first]);
    for (const owner of owners) {
      if (!owner || !ts.isClassLike(owner)) return owner && isFunction(owner) ? owner : undefined;
      const own = owner.members.filter(ts.isConstructorDeclaration).find(({ body }) => body);
      if (own) return own;
      owners.add(baseOf(owner));
    }
    return undefined;
  }

  /** The value of `this.getAsync`, where a class keeps a bound command. */
  #assignedField(callee: ts.Node): ts.Node | undefined {
    return ts.isPropertyAccessExpression(callee) && callee.expression.kind === ts.SyntaxKind.ThisKeyword
      ? this.members.assignedTo(ts.findAncestor(callee, ts.isClassLike), callee.name.text)[0]
      : undefined;
  }
}
