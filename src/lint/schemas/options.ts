import type { ts } from "ts-morph";
import { findBuiltIn, type Kind, parseDuration } from "../../core/internal.js";
import { hash } from "../../kinds/hash/index.js";
import type { Codebase } from "../source/codebase.js";
import { foldConstant } from "../source/constants.js";
import { propertiesOf } from "../source/properties.js";
import { initializerOf } from "../source/syntax.js";
import { type Derivation, libraryName } from "./library.js";
import { readConstant, readString } from "./typed-constants.js";

type StandIn = Kind<unknown, string>;

export interface StaticOptions {
  /** For the run time's own checks: what is constant, and stand-ins for the kinds. */
  readonly values: Record<string, unknown>;
  /** For a message: the first thing that shapes the keys and is not known. */
  readonly unknownOption: string | undefined;
  readonly ttlMs: number | null | undefined;
}

/** A kind of the same width that writes any text, or `undefined` where the width is not known. */
function standInFor(codebase: Codebase, kind: ts.Node): StandIn | undefined {
  if (libraryName(codebase, kind) === "hash") return { write: String, width: hash.width };
  const { byName, isComplete } = propertiesOf(codebase, kind);
  const widthNode = byName.get("width");
  if (!widthNode) return isComplete ? { write: String } : standInByType(codebase, kind);
  const width = readConstant(codebase, widthNode);
  return typeof width === "number" ? { write: String, width } : undefined;
}

/** For a kind that a function makes, or that comes from another package. */
function standInByType({ checker }: Codebase, kind: ts.Node): StandIn | undefined {
  const type = checker.getTypeAtLocation(initializerOf(kind) ?? kind);
  if (!type.getProperty("write") || type.isUnion()) return undefined;
  const property = type.getProperty("width");
  if (!property) return { write: String };
  const width = checker.getTypeOfSymbol(property);
  return width.isNumberLiteral() ? { write: String, width: width.value } : undefined;
}

/** The names that a template gives as kinds. In one with angle brackets, braces are literal. */
function kindNamesIn(template: string): string[] {
  const pattern = template.includes("<") ? /:(\w+)>/g : /:(\w+)\}/g;
  return Array.from(template.matchAll(pattern), (match) => match[1]!);
}

export function readOptions(codebase: Codebase, node: ts.Node | undefined, template: string): StaticOptions {
  const { byName, isComplete } = propertiesOf(codebase, node);
  const constants = new Map(
    Array.from(byName, ([name, value]) => {
      const read = name === "escape" || name === "ttl" ? readConstant : foldConstant;
      return [name, read(codebase, value)];
    }),
  );

  const declared = propertiesOf(codebase, byName.get("kinds"));
  const kinds = new Map(Array.from(declared.byName, ([name, kind]) => [name, standInFor(codebase, kind)]));
  if (!isComplete || !declared.isComplete) {
    for (const name of kindNamesIn(template)) {
      if (!kinds.has(name) && !findBuiltIn(name)) kinds.set(name, undefined);
    }
  }

  const standIns = Object.fromEntries(Array.from(kinds, ([name, kind]) => [name, kind ?? { write: String }]));
  const unknown = [...kinds].filter(([, kind]) => !kind).map(([name]) => `The kind ${name}`);
  if (byName.has("escape") && constants.get("escape") === undefined) unknown.unshift("The escape option");
  if (!isComplete) unknown.unshift("The options");
  return {
    values: { ...Object.fromEntries(constants), kinds: standIns },
    unknownOption: unknown[0],
    ttlMs: byName.has("ttl") || !isComplete ? parseDuration(constants.get("ttl")) : null,
  };
}

export function ttlAfter(
  codebase: Codebase,
  ttlMs: number | null | undefined,
  call: Derivation,
): number | null | undefined {
  const [argument] = call.arguments;
  if (call.expression.name.text !== "withTtl") return ttlMs;
  return argument && parseDuration(readString(codebase, argument));
}
