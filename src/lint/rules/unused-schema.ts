import { ts } from "ts-morph";
import { memoize } from "../memoize.js";
import { chainFrom, isLibraryCall } from "../schemas/library.js";
import type { Codebase } from "../source/codebase.js";
import { UseFinder } from "../source/uses.js";
import type { Rule } from "./rule.js";

/** A variable, and the properties that lead from it to a schema. */
interface Address {
  readonly variable: ts.Node;
  readonly path: readonly string[];
}

/** `undefined` for a value that goes anywhere else, which is a use. */
function addressOf(codebase: Codebase, value: ts.Node, path: readonly string[]): Address | undefined {
  const { parent } = chainFrom(value).whole;
  if (ts.isVariableDeclaration(parent))
    return ts.isIdentifier(parent.name) ? { variable: parent, path } : undefined;
  if (path.length && isLibraryCall(codebase, parent, "keyspace")) return addressOf(codebase, parent, path);
  // A method can reach its neighbours through `this`.
  if (!ts.isPropertyAssignment(parent) || parent.parent.properties.some(ts.isFunctionLike)) return undefined;
  const name = codebase.memberName(parent);
  return name === undefined ? undefined : addressOf(codebase, parent.parent, [name, ...path]);
}

const prefixesOf = (path: readonly string[]): string[] =>
  Array.from({ length: path.length + 1 }, (_, length) => JSON.stringify(path.slice(0, length)));

export const unusedSchema: Rule = function* ({ codebase, declarations, settings }) {
  const candidates = declarations.flatMap((declaration) => {
    const address =
      !codebase.fileOf(declaration.call).isGenerated && addressOf(codebase, declaration.call, []);
    return address ? [{ declaration, ...address }] : [];
  });
  if (!candidates.length) return;

  // A path that is read hands on all that lies under it, and touches each object on its way.
  const usesOf = memoize<ts.Node, { read: Set<string>; touched: Set<string> }>(() => ({
    read: new Set(),
    touched: new Set(),
  }));
  const finder = new UseFinder(
    codebase,
    new Set(candidates.map(({ variable }) => variable)),
    (variable, path) => {
      const { read, touched } = usesOf(variable);
      read.add(JSON.stringify(path));
      for (const prefix of prefixesOf(path)) touched.add(prefix);
    },
  );
  const isUsed = ({ variable, path }: Address): boolean => {
    const { read, touched } = usesOf(variable);
    return touched.has(JSON.stringify(path)) || prefixesOf(path).some((prefix) => read.has(prefix));
  };

  let unused = candidates;
  for (const files of [codebase.files, codebase.otherFiles]) {
    for (const file of unused.length ? files : []) {
      if (settings.isEntryPoint(file.path)) finder.use(file.ast, []);
      finder.search(file);
    }
    unused = unused.filter((candidate) => !isUsed(candidate));
  }
  for (const {
    declaration: { name, call, layout },
  } of unused) {
    yield { node: call, message: `Nothing refers to ${name}`, ...(layout && { template: layout.template }) };
  }
};
