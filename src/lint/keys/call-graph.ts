import { ts } from "ts-morph";
import { memoize } from "../memoize.js";
import type { Codebase } from "../source/codebase.js";
import { isAssignment, nameOf, withWrappers } from "../source/syntax.js";
import type { Callees, DeclaredCallees } from "./callees.js";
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
  isFunction,
  lastName,
  parametersOf,
  returnedBy,
  spelledName,
} from "./syntax.js";

/** What calls are filed under: the callee's name, or the declaration or factory that it leads to. */
type Heading = string | ts.Node;

// A search is made for every call of an unknown method, so it is short. An option, such as a decorator's, is
// rarer and has many values.
const MAX_PLACES = { object: 200, function: 3000 };

/** The functions whose result a call may have. Many are called `getName`, so a guess needs more here. */
function resultsAmong(call: ts.CallExpression, { functions, isGuess }: Callees): readonly FunctionNode[] {
  if (!isGuess || functions.length === 1) return functions;
  if (functions.every((fn) => fn.getSourceFile() === call.getSourceFile())) return functions;
  const names = [call.expression, asMethodCall(call)?.receiver].map((node) => node && spelledName(node));
  return /key/i.test(names.join()) ? functions : [];
}

function factoryOf(fn: FunctionNode): FunctionNode | undefined {
  const outer = ts.findAncestor(fn.parent, isFunction);
  return outer && returnedBy(outer).some((value) => awaited(value) === fn) ? outer : undefined;
}

/** The name under which a function is stored, even if it is wrapped first: `read = memoize(() => …)`. */
function storedNameOf(node: ts.Node): string | undefined {
  const { parent } = withWrappers(node);
  if (isAssignment(parent)) return lastName(parent.left);
  if (ts.isCallExpression(parent)) return storedNameOf(parent);
  return ts.hasOnlyExpressionInitializer(parent) ? nameOf(parent) : undefined;
}

/** Who calls whom, where functions and objects are passed around too. Each answer is worked out on first use. */
export class CallGraph implements CallResolver {
  readonly codebase: Codebase;
  readonly origins: Origins;
  readonly members: Members;
  readonly #calls = new Map<Heading, Invocation[]>();
  /** Knows only what declarations tell, so that one search never starts another. */
  readonly #plain: CallResolver;
  readonly callersOf: CallResolver["callersOf"];

  constructor(
    readonly declared: DeclaredCallees,
    invocations: readonly Invocation[],
  ) {
    const { codebase, origins, members } = declared;
    this.codebase = codebase;
    this.origins = origins;
    this.members = members;
    this.callersOf = this.#invert(this.calleesOf);
    this.#plain = {
      codebase,
      origins,
      members,
      callersOf: this.#invert(declared.of),
      resultsOf: (call) => resultsAmong(call, declared.of(call)),
    };
    for (const call of invocations) {
      for (const heading of new Set(this.#headingsOfCall(call)))
        if (heading) append(this.#calls, heading, call);
    }
  }

  readonly calleesOf = memoize((call: Invocation): Callees => {
    const known = this.declared.of(call);
    const callee = this.declared.expressionOf(call);
    const { node, package: external } = this.origins.declarationOf(callee) ?? {};
    const isGiven = !!node && (ts.isParameter(node) || ts.isBindingElement(node));
    const isSettled = known.functions.length > 0 && !known.isGuess;
    if (external || ts.isNewExpression(call) || (isSettled && !isGiven)) return known;

    const isOption = isGiven || (!!node && ts.isPropertySignature(node));
    const sources = this.sourcesOf(callee, isOption ? MAX_PLACES.function : MAX_PLACES.object);
    const found = sources.flatMap((source) => this.#functionAt(source) ?? []);
    if (found.length === 0) return known;
    return { functions: [...new Set([...(isSettled ? known.functions : []), ...found])], isGuess: false };
  });

  resultsOf(call: ts.CallExpression): readonly FunctionNode[] {
    return resultsAmong(call, this.calleesOf(call));
  }

  /** The expressions and declarations that a value may have come through. */
  sourcesOf(expression: ts.Node, maxPlaces = MAX_PLACES.object): ts.Node[] {
    const sources: ts.Node[] = [];
    const flow = new ValueFlow(this.#plain, maxPlaces);
    flow.follow(expression, []);
    for (const step of flow.steps()) {
      if (step.isWhole) sources.push(step.node);
      flow.continueFrom(step);
    }
    return sources;
  }

  /** Calls are resolved a heading at a time, and only for the headings that are asked about. */
  #invert(calleesOf: (call: Invocation) => Callees): CallResolver["callersOf"] {
    const callersUnder = memoize((heading: Heading) => {
      const callers = new Map<FunctionNode, Invocation[]>();
      for (const call of this.#calls.get(heading) ?? []) {
        for (const fn of calleesOf(call).functions) append(callers, fn, call);
      }
      return callers;
    });
    return memoize((fn: FunctionNode) => {
      const parameters = this.#parametersGiven(fn);
      // A constructor keeps its parameter in a field, which mostly has the same name.
      const fields = parameters.filter(({ parent }) => ts.isConstructorDeclaration(parent)).map(nameOf);
      const headings = [fn, nameOf(fn), storedNameOf(fn), factoryOf(fn), ...fields];
      return [
        ...new Set([
          ...parameters.flatMap((parameter) => this.#calls.get(parameter) ?? []),
          ...headings.flatMap((heading) => (heading && callersUnder(heading).get(fn)) || []),
        ]),
      ];
    });
  }

  #headingsOfCall(call: Invocation): (Heading | undefined)[] {
    const callee = awaited(call.expression);
    if (ts.isNewExpression(call) || callee.kind === ts.SyntaxKind.SuperKeyword) {
      return [...this.declared.of(call).functions];
    }
    if (ts.isPropertyAccessExpression(callee)) return [callee.name.text];
    const value = this.codebase.valueOf(callee);
    const factory = value && ts.isCallExpression(value) ? this.codebase.valueOf(value.expression) : undefined;
    return [lastName(callee), value, factory, lastName(this.declared.expressionOf(call))];
  }

  /** The parameters that a function is passed as, where it is written as an argument. */
  #parametersGiven(fn: FunctionNode): ts.ParameterDeclaration[] {
    const argument = withWrappers(fn);
    const call = argument.parent;
    if (!ts.isCallExpression(call) && !ts.isNewExpression(call)) return [];
    const index = argumentsOf(call).findIndex((each) => each === argument);
    return this.declared.of(call).functions.flatMap((callee) => parametersOf(callee)[index] ?? []);
  }

  /** A function, or the one that another package wraps: `debounce(fn)`. */
  #functionAt(node: ts.Node): FunctionNode | undefined {
    const isWrapper = ts.isCallExpression(node) && !this.origins.functionOf(node.expression);
    const fn = isWrapper ? node.arguments[0] : node;
    return fn && isFunction(fn) && !ts.isGetAccessor(fn) ? fn : undefined;
  }
}
