import { ts } from "ts-morph";
import type { Codebase } from "../source/codebase.js";
import { propertiesOf } from "../source/properties.js";
import { initializerOf, nameOf, textOfName, unwrap } from "../source/syntax.js";
import { readDeclaration } from "./declarations.js";
import { readKeyspace } from "./keyspaces.js";
import { isDerivation, isLibraryCall } from "./library.js";
import type { FoundDeclaration, FoundSchema, FoundKeyspace } from "./model.js";
import { ttlAfter } from "./options.js";
import { readStructure } from "./redis-types.js";

/** Follows expressions to the schemas and keyspaces that they stand for. */
export class Evaluator {
  readonly declarations = new Map<ts.Node, FoundDeclaration>();
  readonly keyspaces: FoundKeyspace[] = [];
  /** Every schema that was met, without those that a keyspace has taken in. */
  readonly outermost = new Set<FoundSchema>();
  readonly #schemas = new Map<ts.Node, FoundSchema | undefined>();
  readonly #keyspaces = new Map<ts.Node, FoundKeyspace | undefined>();
  readonly #derivedFrom = new Map<FoundSchema, FoundSchema>();

  constructor(readonly codebase: Codebase) {}

  declaredBy(call: ts.CallExpression): FoundSchema | undefined {
    if (this.declarations.has(call)) return this.#schemas.get(call);
    const declaration = readDeclaration(this.codebase, call);
    if (!declaration) return undefined;
    this.declarations.set(call, declaration);
    const { name, layout, ttlMs, unknownOption } = declaration;
    if (!layout) return undefined;
    const store = !unknownOption && !this.codebase.fileOf(call).isGenerated ? "" : call;
    const schema = { name, declaration, layout, ttlMs, memberships: [], store };
    this.#schemas.set(call, schema);
    this.outermost.add(schema);
    return schema;
  }

  keyspaceOf(value: ts.Node | undefined): FoundKeyspace | undefined {
    if (!isLibraryCall(this.codebase, value, "keyspace")) return undefined;
    if (this.#keyspaces.has(value)) return this.#keyspaces.get(value);
    this.#keyspaces.set(value, undefined);

    const given = new Map<string, FoundSchema>();
    const { byName } = propertiesOf(
      this.codebase,
      value.arguments[0],
      (spread) => this.keyspaceOf(spread)?.members,
    );
    for (const [name, entry] of byName) {
      const schema = "layout" in entry ? entry : this.schemaAt(entry);
      if (schema) given.set(name, schema);
    }
    const keyspace = readKeyspace(this.codebase, value, given);
    for (const schema of given.values()) this.outermost.delete(this.#derivedFrom.get(schema) ?? schema);
    for (const schema of keyspace.members.values()) this.outermost.add(schema);
    this.#keyspaces.set(value, keyspace);
    this.keyspaces.push(keyspace);
    return keyspace;
  }

  schemaAt(reference: ts.Node): FoundSchema | undefined {
    return this.#schemaOf(reference, new Set());
  }

  #schemaOf(reference: ts.Node, seen: Set<ts.Node>): FoundSchema | undefined {
    const node = this.codebase.valueOf(reference) ?? unwrap(reference);
    if (seen.has(node)) return undefined;
    seen.add(node);
    if (isDerivation(node)) {
      const base = this.#schemaOf(node.expression.expression, seen);
      if (!base) return undefined;
      const derived = { ...base, ttlMs: ttlAfter(this.codebase, base.ttlMs, node) };
      this.#derivedFrom.set(derived, this.#derivedFrom.get(base) ?? base);
      return derived;
    }
    if (ts.isCallExpression(node)) return this.declaredBy(node);
    if (ts.isPropertyAccessExpression(node)) return this.#memberOf(node.expression, nameOf(node), seen);
    if (ts.isBindingElement(node)) {
      return this.#memberOf(
        initializerOf(node.parent.parent),
        textOfName(node.propertyName ?? node.name),
        seen,
      );
    }
    return ts.isIdentifier(node) ? this.#schemaOf(node, seen) : undefined;
  }

  #memberOf(
    owner: ts.Node | undefined,
    name: string | undefined,
    seen: Set<ts.Node>,
  ): FoundSchema | undefined {
    const value = owner && this.codebase.valueOf(owner);
    if (!value || !name) return undefined;
    const structure = name === "schema" ? readStructure(this.codebase, value) : undefined;
    return structure ? this.#schemaOf(structure.schemaNode, seen) : this.keyspaceOf(value)?.members.get(name);
  }
}
