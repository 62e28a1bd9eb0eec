import { ts } from "ts-morph";
import { memoize } from "../memoize.js";
import type { Codebase } from "../source/codebase.js";
import { hasModifier, nameOf, unwrap } from "../source/syntax.js";
import type { Origins } from "./origins.js";
import type { Sites } from "./sites.js";
import { append, type FunctionNode, isFunction } from "./syntax.js";

const holderOf = (member: ts.Node): ts.Node =>
  ts.isParameter(member) ? member.parent.parent : member.parent;

function memberNamesOf(holder: ts.Node): Set<string | undefined> {
  if (ts.isObjectLiteralExpression(holder)) return new Set(holder.properties.map(nameOf));
  const { members = [] } = holder as { members?: readonly (ts.Node & { questionToken?: ts.Node })[] };
  return new Set(members.filter(({ questionToken }) => !questionToken).map(nameOf));
}

/** Everything that a property may be: its declaration, what is assigned to it, and its implementations. */
export class Members {
  readonly #codebase: Codebase;
  readonly #origins: Origins;
  readonly #sites: Sites;

  constructor(codebase: Codebase, origins: Origins, sites: Sites) {
    this.#codebase = codebase;
    this.#origins = origins;
    this.#sites = sites;
  }

  readonly definitionsOf = memoize((access: ts.PropertyAccessExpression): readonly ts.Node[] => {
    const declared = this.#origins.declarationOf(access)?.node;
    const assigned = this.assignedTo(this.#identityOf(access.expression), access.name.text);
    if (declared) return [declared, ...this.#implementationsOf(declared), ...assigned];
    if (assigned.length > 0) return assigned;
    // A module that mixins fill in, `Users.cache = …`, goes by one name in all its files.
    const ownerText = access.expression.getText().toLowerCase();
    return (this.#sites.assignments.get(access.name.text) ?? [])
      .filter(({ owner }) => /^[A-Z]/.test(owner.getText()) && owner.getText().toLowerCase() === ownerText)
      .map(({ value }) => value);
  });

  /** The values of `owner.name = value`, for one object, or for the instances of a class and its relatives. */
  assignedTo(owner: ts.Node | undefined, name: string): ts.Node[] {
    if (!owner) return [];
    const byOwner = this.#assignmentsByOwner(name);
    if (!ts.isClassLike(owner)) return byOwner.get(owner) ?? [];
    const relatives = new Set([...this.#lineageOf(owner), ...(this.#heirsAssigning(name).get(owner) ?? [])]);
    return [...relatives].flatMap((relative) => byOwner.get(relative) ?? []);
  }

  /** Every function that an object or a module of the project offers under a name. */
  readonly functionsNamed = memoize((name: string): FunctionNode[] => {
    const declared = (this.#sites.declarations.get(name) ?? []).filter(
      (node) =>
        !ts.isVariableDeclaration(node) || hasModifier(node.parent.parent, ts.SyntaxKind.ExportKeyword),
    );
    const assigned = (this.#sites.assignments.get(name) ?? []).map(({ value }) => value);
    const values = [...declared, ...assigned].map((node) => this.#codebase.valueOf(node));
    return [...new Set(values)].filter((value) => value !== undefined).filter(isFunction);
  });

  /** A class or an interface, then all that it extends and implements. */
  readonly #lineageOf = memoize((holder: ts.Node): Set<ts.Node> => {
    const lineage = new Set([holder]);
    for (const each of lineage) {
      if (ts.isTypeAliasDeclaration(each)) lineage.add(each.type);
      if (!ts.isClassLike(each) && !ts.isInterfaceDeclaration(each)) continue;
      for (const { expression } of each.heritageClauses?.flatMap(({ types }) => types) ?? []) {
        const base = this.#codebase.valueOf(expression) ?? this.#codebase.resolve(expression, "type")?.node;
        if (base) lineage.add(base);
      }
    }
    return lineage;
  });

  readonly #implementationsOf = memoize((member: ts.Node): ts.Node[] => {
    if (!ts.isClassElement(member) && !ts.isTypeElement(member)) return [];
    const holder = member.parent;
    const namesakes = (this.#sites.declarations.get(nameOf(member) ?? "") ?? []).filter(
      (other) => other !== member,
    );
    const heirs = namesakes.filter(
      (other) => ts.isClassLike(holderOf(other)) && this.#lineageOf(holderOf(other)).has(holder),
    );
    const isMethod =
      ts.isMethodSignature(member) ||
      (ts.isPropertySignature(member) && !!member.type && ts.isFunctionTypeNode(member.type));
    const required = [...memberNamesOf(holder)];
    if (!isMethod || required.length < 2) return heirs;
    // An object implements an interface by having its members, and so does a class if none claims to.
    const lookalikes = namesakes.filter((other) => {
      if (!ts.isObjectLiteralExpression(other.parent) && heirs.length > 0) return false;
      const names = memberNamesOf(other.parent);
      return required.every((name) => names.has(name));
    });
    return [...heirs, ...lookalikes];
  });

  readonly #assignmentsByOwner = memoize((name: string): Map<ts.Node, ts.Node[]> => {
    const byOwner = new Map<ts.Node, ts.Node[]>();
    for (const { owner, value } of this.#sites.assignments.get(name) ?? []) {
      const identity = this.#identityOf(owner);
      if (identity) append(byOwner, identity, value);
    }
    return byOwner;
  });

  readonly #heirsAssigning = memoize((name: string): Map<ts.Node, ts.Node[]> => {
    const heirs = new Map<ts.Node, ts.Node[]>();
    for (const owner of this.#assignmentsByOwner(name).keys()) {
      for (const base of this.#lineageOf(owner)) append(heirs, base, owner);
    }
    return heirs;
  });

  /** One node for all the references to an object. An instance and a prototype stand for their class. */
  #identityOf(expression: ts.Node): ts.Node | undefined {
    const node = unwrap(expression);
    if (node.kind === ts.SyntaxKind.ThisKeyword) {
      return ts.findAncestor(node, ts.isClassLike) ?? node.getSourceFile();
    }
    if (ts.isPropertyAccessExpression(node) && node.name.text === "prototype") {
      return this.#identityOf(node.expression);
    }
    return this.#origins.of(node).target?.node ?? this.#codebase.resolve(node)?.node;
  }
}
