import { ts } from "ts-morph";
import { memoize } from "../memoize.js";
import type { Codebase } from "../source/codebase.js";
import { unwrap } from "../source/syntax.js";
import type { Members } from "./members.js";
import type { Origins } from "./origins.js";
import type { Invocation } from "./sites.js";
import { asMethodCall, type FunctionNode, isBuiltInMethod, isFunction, lastName, wordsOf } from "./syntax.js";

/** The functions that a call may run. A guess rests on the name alone. */
export interface Callees {
  readonly functions: readonly FunctionNode[];
  readonly isGuess: boolean;
}

/** The function inside any `bind` and `promisify`, or `undefined` for the result of another call. */
function unbound(node: ts.Node): ts.Node | undefined {
  if (!ts.isCallExpression(node)) return node;
  const call = asMethodCall(node);
  const inner =
    call?.method === "bind" ? call.receiver : lastName(node.expression) === "promisify" && node.arguments[0];
  return inner ? unbound(unwrap(inner)) : undefined;
}

/** What a call runs, as far as declarations, types and names tell. */
export class DeclaredCallees {
  constructor(
    readonly codebase: Codebase,
    readonly origins: Origins,
    readonly members: Members,
  ) {}

  /** What is called, seen through `const get = promisify(client.get).bind(client)`. */
  expressionOf(call: Invocation): ts.Node {
    const callee = unwrap(call.expression);
    const value = this.#assignedField(callee) ?? this.codebase.valueOf(callee);
    return (value && ts.isCallExpression(value) && unbound(value)) || callee;
  }

  readonly of = memoize((call: Invocation): Callees => {
    if (ts.isNewExpression(call)) return this.#constructorOf(this.codebase.valueOf(call.expression));
    const callee = this.expressionOf(call);
    if (callee.kind === ts.SyntaxKind.SuperKeyword) {
      return this.#constructorOf(this.#baseOf(ts.findAncestor(call, ts.isClassLike)));
    }
    const definitions = ts.isPropertyAccessExpression(callee) ? this.members.definitionsOf(callee) : [callee];
    const functions = [...new Set(definitions.flatMap((node) => this.origins.functionOf(node) ?? []))];
    // A facade, a mixin or a container hides the object, but a name of several words is seldom a coincidence.
    const name = lastName(callee) ?? "";
    const isGuess = functions.length === 0 && wordsOf(name).length > 1 && !isBuiltInMethod(name);
    return { functions: isGuess ? this.members.functionsNamed(name) : functions, isGuess };
  });

  #baseOf(owner: ts.ClassLikeDeclaration | undefined): ts.Node | undefined {
    const base = owner?.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)
      ?.types[0];
    return base && this.codebase.valueOf(base.expression);
  }

  #constructorOf(constructed: ts.Node | undefined): Callees {
    const owners = new Set([constructed]);
    for (const owner of owners) {
      const isClass = !!owner && ts.isClassLike(owner);
      const own = isClass ? owner.members.filter(ts.isConstructorDeclaration).find(isFunction) : owner;
      if (own && isFunction(own)) return { functions: [own], isGuess: false };
      if (isClass) owners.add(this.#baseOf(owner));
    }
    return { functions: [], isGuess: false };
  }

  /** The value of `this.getAsync`, where a class keeps a bound command. */
  #assignedField(callee: ts.Node): ts.Node | undefined {
    return ts.isPropertyAccessExpression(callee) && callee.expression.kind === ts.SyntaxKind.ThisKeyword
      ? this.members.assignedTo(ts.findAncestor(callee, ts.isClassLike), callee.name.text)[0]
      : undefined;
  }
}
