import { ts } from "ts-morph";
import { memoize } from "../memoize.js";
import type { Codebase, Target } from "../source/codebase.js";
import { CLIENT_PACKAGE } from "../source/missing-clients.js";
import { isAssignment, nameOf, requiredModule } from "../source/syntax.js";
import { commandNamed } from "./commands.js";
import {
  alternativesOf,
  asMethodCall,
  awaited,
  type FunctionNode,
  isFunction,
  lastName,
  returnedBy,
} from "./syntax.js";
import { declarationsOfMember, type Origin } from "./types.js";
import { writesTo } from "./writes.js";

const UNKNOWN: Origin = { names: [] };
const MAX_DEPTH = 60;
const MAX_NAMES = 12;

const CONTAINER_METHOD = /^(?:get|resolve|make|inject)$/;
const SAME_AS_RECEIVER = /^(?:multi|pipeline|batch|duplicate|connect|on|bind)$/;
const PIPELINE = /multi|pipe|batch/i;

/** `@InjectRedis()` and `@Inject(CACHE_MANAGER)` say what a field of no telling type holds. */
function injectionTokensOf(node: ts.Node): ts.Node[] {
  return ((ts.canHaveDecorators(node) && ts.getDecorators(node)) || []).flatMap(({ expression }) =>
    ts.isCallExpression(expression) && lastName(expression.expression)?.startsWith("Inject")
      ? [expression.expression, ...expression.arguments]
      : [],
  );
}

/** Follows one definition of each object, and collects its names, which tell much where packages are missing. */
export class Origins {
  readonly #codebase: Codebase;
  readonly #known = new Map<ts.Node, Origin>();
  #depth = 0;

  constructor(codebase: Codebase) {
    this.#codebase = codebase;
  }

  of(node: ts.Node | undefined): Origin {
    if (!node || this.#depth > MAX_DEPTH) return UNKNOWN;
    let origin = this.#known.get(node);
    if (origin) return origin;
    // Marked first, so that a cycle ends.
    this.#known.set(node, UNKNOWN);
    this.#depth++;
    this.#known.set(node, (origin = this.#find(node)));
    this.#depth--;
    return origin;
  }

  /** The function of the project that an expression stands for. */
  functionOf(node: ts.Node | undefined): FunctionNode | undefined {
    const found = this.of(node).target?.node;
    return found && isFunction(found) ? found : undefined;
  }

  /** `Codebase.resolve`, then the members of an object of known origin, then the checker. */
  readonly declarationOf = memoize((node: ts.Node): Target | undefined => {
    const target = this.#codebase.resolve(node);
    if (target || !ts.isPropertyAccessExpression(node)) return target;
    return this.memberOf(node.expression, node.name.text) ?? declarationsOfMember(this.#codebase, node)[0];
  });

  memberOf(owner: ts.Node, name: string): Target | undefined {
    return this.#member(this.of(owner).target, name);
  }

  #find(node: ts.Node): Origin {
    if (ts.isAssertionExpression(node) && ts.isTypeReferenceNode(node.type)) {
      if (!ts.isConstTypeReference(node.type)) return this.#either(node.type, node.expression);
    }
    if (ts.isParenthesizedExpression(node)) return this.of(node.expression);
    if (requiredModule(node) !== undefined) return this.#named(node, this.#codebase.resolve(node));
    if (awaited(node) !== node) return this.of(awaited(node));
    if (node.kind === ts.SyntaxKind.ThisKeyword) return this.of(ts.findAncestor(node, ts.isClassLike));
    if (ts.isIdentifier(node) || ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) {
      return this.#named(node, this.declarationOf(node));
    }
    if (ts.isStringLiteral(node) && ts.isDecorator(node.parent.parent)) return { names: [node.text] };
    if (ts.isCallExpression(node)) return this.#resultOf(node);
    if (ts.isNewExpression(node)) return this.of(node.expression);
    if (isAssignment(node)) return this.of(node.right);
    if (ts.isTypeNode(node) && !ts.isTypeLiteralNode(node)) return this.#ofType(node);
    const alternatives = alternativesOf(node);
    return alternatives ? this.#either(...alternatives) : this.#ofDeclaration(node);
  }

  #ofDeclaration(node: ts.Node): Origin {
    if (ts.isGetAccessor(node)) return this.#either(node.type, ...returnedBy(node));
    if (ts.isTypeAliasDeclaration(node)) return this.of(node.type);
    if (ts.isShorthandPropertyAssignment(node)) return this.of(node.name);
    if (ts.isPropertyAssignment(node)) return this.of(node.initializer);
    if (ts.isPropertySignature(node)) return this.of(node.type);
    if (ts.isBindingElement(node)) {
      const name = node.propertyName ?? node.name;
      return this.#named(name, this.memberOf(node.parent.parent, lastName(name) ?? ""));
    }
    if (ts.isVariableDeclaration(node) || ts.isParameter(node) || ts.isPropertyDeclaration(node)) {
      const declared = this.#either(node.initializer, node.type);
      const origin = {
        ...declared,
        names: [...declared.names, ...this.#either(...injectionTokensOf(node)).names],
      };
      if (origin.target || origin.names.length > 0 || ts.isParameter(node)) return origin;
      return this.#either(
        ...writesTo(this.#codebase, node).flatMap((write) => (write.how === "assign" ? write.value : [])),
      );
    }
    const hasMembers =
      ts.isClassLike(node) ||
      ts.isInterfaceDeclaration(node) ||
      ts.isTypeLiteralNode(node) ||
      ts.isObjectLiteralExpression(node);
    return hasMembers || isFunction(node) ? { target: { node }, names: [] } : UNKNOWN;
  }

  #ofType(node: ts.TypeNode): Origin {
    if (ts.isUnionTypeNode(node) || ts.isIntersectionTypeNode(node)) return this.#either(...node.types);
    if (!ts.isTypeReferenceNode(node)) return UNKNOWN;
    // Of a function that cannot be seen, such as Nitro's `useStorage`, the checker does not keep the name.
    const [argument] = node.typeArguments ?? [];
    if (argument && ts.isTypeQueryNode(argument) && lastName(node.typeName) === "ReturnType")
      return this.#named(argument.exprName, undefined);
    if (lastName(node.typeName) === "Promise") return this.of(argument);
    return this.#named(node.typeName, this.#codebase.resolve(node.typeName, "type"));
  }

  #resultOf(node: ts.CallExpression): Origin {
    const call = asMethodCall(node);
    // `container.get(Service)`
    const wanted = CONTAINER_METHOD.test(lastName(node.expression) ?? "") && node.arguments[0];
    if (wanted && ts.isClassLike(this.#codebase.valueOf(wanted) ?? wanted)) return this.of(wanted);
    if (call && !this.functionOf(node.expression)) {
      const receiver = this.of(call.receiver);
      if (SAME_AS_RECEIVER.test(call.method)) return { ...receiver, names: [call.method, ...receiver.names] };
      // A pipeline's commands return the pipeline, and a client's return data.
      if (commandNamed(call.method)) return PIPELINE.test(receiver.names[0] ?? "") ? receiver : UNKNOWN;
    }
    return this.#called(this.of(node.expression));
  }

  #called(callee: Origin): Origin {
    const fn = callee.target?.node;
    if (!fn || !isFunction(fn)) return callee;
    const result = this.#either(...returnedBy(fn), fn.type);
    return { ...result, names: [...callee.names, ...result.names].slice(0, MAX_NAMES) };
  }

  #named(reference: ts.Node, target: Target | undefined): Origin {
    const origin = target?.node ? this.of(target.node) : { ...(target && { target }), names: [] };
    const name = lastName(reference);
    return name === undefined ? origin : { ...origin, names: [name, ...origin.names].slice(0, MAX_NAMES) };
  }

  #either(...nodes: (ts.Node | undefined)[]): Origin {
    const origins = nodes.slice(0, MAX_NAMES).map((node) => this.of(node));
    const targets = origins.flatMap(({ target }) => target ?? []);
    const target = targets.find((each) => CLIENT_PACKAGE.test(each.package ?? "")) ?? targets[0];
    return { ...(target && { target }), names: origins.flatMap(({ names }) => names).slice(0, MAX_NAMES) };
  }

  #member(owner: Target | undefined, name: string): Target | undefined {
    const node = owner?.node;
    if (!node || ts.isObjectLiteralExpression(node)) return this.#codebase.member(owner, name);
    if (!ts.isClassLike(node) && !ts.isInterfaceDeclaration(node) && !ts.isTypeLiteralNode(node))
      return undefined;
    const own = [...node.members]
      .flatMap((member): readonly ts.Node[] =>
        ts.isConstructorDeclaration(member)
          ? member.parameters.filter((parameter) => ts.isParameterPropertyDeclaration(parameter, member))
          : [member],
      )
      .findLast((member) => nameOf(member) === name);
    return own && { node: own };
  }
}
