import type { ts } from "ts-morph";
import { parseDuration } from "../../core/internal.js";
import type { Codebase } from "../source/codebase.js";
import { foldConstant } from "../source/constants.js";
import { propertiesOf } from "../source/properties.js";
import { readKinds } from "./kinds.js";
import type { Derivation } from "./library.js";
import { readConstant, readString } from "./typed-constants.js";

export interface StaticOptions {
  /** For the run time's own checks: what is constant, and stand-ins for the kinds. */
  readonly values: Record<string, unknown>;
  /** For a message: the first thing that shapes the keys and is not known. */
  readonly unknownOption: string | undefined;
  readonly ttlMs: number | null | undefined;
  /** The `defaults` option, which can be read only once the template has been. */
  readonly defaultsNode: ts.Node | undefined;
}

export function readOptions(codebase: Codebase, node: ts.Node | undefined, template: string): StaticOptions {
  const { byName, isComplete } = propertiesOf(codebase, node);
  const constants = new Map(
    Array.from(byName, ([name, value]) => {
      const read = name === "escape" || name === "ttl" ? readConstant : foldConstant;
      return [name, read(codebase, value)];
    }),
  );

  constants.delete("defaults");

  const kinds = readKinds(codebase, byName.get("kinds"), template, isComplete);
  const unknown = kinds.unknown.map((name) => `The kind ${name}`);
  if (byName.has("escape") && constants.get("escape") === undefined) unknown.unshift("The escape option");
  if (!isComplete) unknown.unshift("The options");
  return {
    values: { ...Object.fromEntries(constants), kinds: kinds.byName },
    unknownOption: unknown[0],
    defaultsNode: byName.get("defaults"),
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
