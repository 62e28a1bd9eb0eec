import { ts } from "ts-morph";
import { withPrefix } from "../../core/internal.js";
import type { Codebase } from "../source/codebase.js";
import { propertiesOf } from "../source/properties.js";
import { attempt } from "./library.js";
import type { FoundSchema, FoundKeyspace } from "./model.js";
import { readString } from "./typed-constants.js";

function elementsOf(codebase: Codebase, node: ts.Node): readonly ts.Node[] | undefined {
  const value = codebase.valueOf(node);
  return value && ts.isArrayLiteralExpression(value) ? value.elements : undefined;
}

const pairKey = (names: readonly (string | undefined)[]): string => JSON.stringify(names.toSorted());

/** The allowed pairs, or `undefined` where they are not constant. */
function readAllow(codebase: Codebase, node: ts.Node): Set<string> | undefined {
  const pairs = elementsOf(codebase, node)?.map(
    (pair) => elementsOf(codebase, pair)?.map((name) => codebase.constantString(name)) ?? [undefined],
  );
  return pairs && !pairs.flat().includes(undefined) ? new Set(pairs.map(pairKey)) : undefined;
}

/** Applies the options of a call of `keyspace` to the schemas that it is given. */
export function readKeyspace(
  codebase: Codebase,
  call: ts.CallExpression,
  given: ReadonlyMap<string, FoundSchema>,
): FoundKeyspace {
  const { byName, isComplete } = propertiesOf(codebase, call.arguments[1]);
  const option = <Value>(
    name: string,
    read: (node: ts.Node) => Value | undefined,
    absent: Value,
  ): Value | undefined => {
    const node = byName.get(name);
    if (node) return read(node);
    return isComplete ? absent : undefined;
  };
  const prefix = option("prefix", (node) => readString(codebase, node), "");
  const scope = option("scope", (node) => readString(codebase, node), "");
  const allowed = option("allow", (node) => readAllow(codebase, node), new Set<string>());

  const prefixed = Array.from(given.values(), ({ layout }) =>
    attempt(() => withPrefix({ ...layout, fields: {} }, prefix ?? "")),
  );
  const keyspace: FoundKeyspace = {
    call,
    members: new Map(),
    hasUnknownPrefix: prefix === undefined,
    allows: (a, b) => allowed?.has(pairKey([a, b])) ?? true,
    error: prefixed.find(({ error }) => error)?.error,
  };
  // Under an unknown prefix or scope, the members can be compared only with one another.
  const store = prefix === undefined || scope === undefined || keyspace.error ? call : scope;
  [...given].forEach(([name, schema], index) => {
    keyspace.members.set(name, {
      ...schema,
      name,
      layout: prefixed[index]!.value ?? schema.layout,
      memberships: [...schema.memberships, { keyspace, name }],
      store: typeof schema.store === "string" ? store || schema.store : schema.store,
    });
  });
  return keyspace;
}
