import { ts } from "ts-morph";
import { memoize } from "../memoize.js";
import { chainFrom, isLibraryCall } from "../schemas/library.js";
import type { Codebase } from "../source/codebase.js";
import { UseFinder } from "../source/uses.js";
import { defineRule } from "./rule.js";

/** A variable, and the properties that lead from it to a schema. */
interface SchemaHolder {
  readonly variable: ts.Node;
  readonly path: readonly string[];
}

/** Where a value is kept. `undefined` if it is not in a variable: passing or returning it counts as a use. */
function holderOf(codebase: Codebase, value: ts.Node, path: readonly string[]): SchemaHolder | undefined {
  const { parent } = chainFrom(value).whole;
  if (ts.isVariableDeclaration(parent))
    return ts.isIdentifier(parent.name) ? { variable: parent, path } : undefined;
  if (path.length && isLibraryCall(codebase, parent, "keyspace")) return holderOf(codebase, parent, path);
  // A method can reach its neighbours through `this`.
  if (!ts.isPropertyAssignment(parent) || parent.parent.properties.some(ts.isFunctionLike)) return undefined;
  const name = codebase.memberName(parent);
  return name === undefined ? undefined : holderOf(codebase, parent.parent, [name, ...path]);
}

const prefixesOf = (path: readonly string[]): string[] =>
  Array.from({ length: path.length + 1 }, (_, length) => JSON.stringify(path.slice(0, length)));

export default defineRule({
  name: "unused-schema",
  defaultSeverity: "warning",
  description: "A schema that nothing refers to",
  *check({ codebase, declarations, isEntryPoint }) {
    const candidates = declarations.flatMap((declaration) => {
      if (codebase.fileOf(declaration.call).isGenerated) return [];
      const holder = holderOf(codebase, declaration.call, []);
      return holder ? [{ declaration, ...holder }] : [];
    });
    if (!candidates.length) return;

    // Reading `keys.user` uses every schema under that path (`read`). Reading `keys.user.build` also uses
    // a schema at any step on the way (`touched`).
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
    const isUsed = ({ variable, path }: SchemaHolder): boolean => {
      const { read, touched } = usesOf(variable);
      return touched.has(JSON.stringify(path)) || prefixesOf(path).some((prefix) => read.has(prefix));
    };

    let unused = candidates;
    for (const files of [codebase.files, codebase.otherFiles]) {
      if (!unused.length) break;
      for (const file of files) {
        if (isEntryPoint(file.path)) finder.use(file.ast, []);
        finder.search(file);
      }
      unused = unused.filter((candidate) => !isUsed(candidate));
    }
    for (const { declaration } of unused) {
      const { name, call, layout } = declaration;
      yield {
        node: call,
        message: `Nothing refers to ${name}`,
        ...(layout && { template: layout.template }),
      };
    }
  },
});
