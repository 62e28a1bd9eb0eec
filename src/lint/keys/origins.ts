import { ts } from "ts-morph";
import type { Codebase, Target } from "../source/codebase.js";
import { isAssignment, nameOf, walk } from "../source/syntax.js";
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
import { writesTo } from "./writes.js";

/** What an object is, as far as declarations, annotations and `new` tell. */
export interface Origin {
  /** A class, an interface, an object literal or a function; or something of another package. */
  readonly target?: Target;
  /** The names that the object and its type go by, nearest first. */
  readonly names: readonly string[];
}

const UNKNOWN: Origin = { names: [] };
const MAX_DEPTH = 60;
const MAX_NAMES = 12;

const SAME_AS_ARGUMENT =
  /^(?:Promise|Awaited|ReturnType|InstanceType|Readonly|Partial|Pick|Omit|NonNullable)$/;
const SAME_AS_RECEIVER = /^(?:multi|pipeline|duplicate|connect|on|bind)$/;
const PIPELINE = /multi|pipe/i;

/** A stand-in for the type checker, which follows one definition of each object. */
export class Origins {
  readonly #codebase: Codebase;
  readonly #known = new Map<ts.Node, Origin>();
  readonly #assignedFields = new Map<ts.Node, Map<string, ts.Node>>();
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

  /** `Codebase.resolve`, and members of objects that only an annotation or a factory describes. */
  declarationOf(node: ts.Node): Target | undefined {
    const target = this.#codebase.resolve(node);
    if (target || !ts.isPropertyAccessExpression(node)) return target;
    return this.memberOf(node.expression, node.name.text);
  }

  memberOf(owner: ts.Node, name: string): Target | undefined {
    return this.#member(this.of(owner).target, name);
  }

  #find(node: ts.Node): Origin {
    if (ts.isAssertionExpression(node) && ts.isTypeReferenceNode(node.type)) {
      if (!ts.isConstTypeReference(node.type)) return this.#either(node.type, node.expression);
    }
    if (ts.isParenthesizedExpression(node)) return this.of(node.expression);
    if (awaited(node) !== node) return this.of(awaited(node));
    if (node.kind === ts.SyntaxKind.ThisKeyword) return this.of(ts.findAncestor(node, ts.isClassLike));
    if (ts.isIdentifier(node) || ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) {
      return this.#named(node, this.declarationOf(node));
    }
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
      const origin = this.#either(node.initializer, node.type);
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
    if (ts.isTypeQueryNode(node)) return this.#named(node.exprName, this.#codebase.resolve(node.exprName));
    if (ts.isExpressionWithTypeArguments(node)) {
      return this.#named(node.expression, this.#codebase.resolve(node.expression, "type"));
    }
    if (!ts.isTypeReferenceNode(node)) return UNKNOWN;
    const name = lastName(node.typeName)!;
    if (!SAME_AS_ARGUMENT.test(name)) {
      return this.#named(node.typeName, this.#codebase.resolve(node.typeName, "type"));
    }
    const argument = this.of(node.typeArguments?.[0]);
    return name === "ReturnType" ? this.#called(argument) : argument;
  }

  #resultOf(node: ts.CallExpression): Origin {
    const call = asMethodCall(node);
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
    const target = origins.find((origin) => origin.target)?.target;
    return { ...(target && { target }), names: origins.flatMap(({ names }) => names).slice(0, MAX_NAMES) };
  }

  #member(owner: Target | undefined, name: string, depth = 0): Target | undefined {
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
    const found = own ?? (ts.isClassLike(node) ? this.#fieldsAssignedIn(node).get(name) : undefined);
    if (found) return { node: found };
    const base = ts.isTypeLiteralNode(node) ? undefined : node.heritageClauses?.[0]?.types[0];
    return base && depth < MAX_NAMES ? this.#member(this.of(base).target, name, depth + 1) : undefined;
  }

  /** JavaScript classes declare a field by assigning it. */
  #fieldsAssignedIn(owner: ts.ClassLikeDeclaration): Map<string, ts.Node> {
    const known = this.#assignedFields.get(owner);
    if (known) return known;
    const fields = new Map<string, ts.Node>();
    walk(owner, (node) => {
      if (!isAssignment(node) || !ts.isPropertyAccessExpression(node.left)) return;
      const isOwn = node.left.expression.kind === ts.SyntaxKind.ThisKeyword;
      if (isOwn && node.right.kind !== ts.SyntaxKind.NullKeyword) fields.set(node.left.name.text, node.right);
    });
    this.#assignedFields.set(owner, fields);
    return fields;
  }
}
