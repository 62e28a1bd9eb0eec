import { ts } from "ts-morph";
import type { Codebase } from "../source/codebase.js";
import { walk } from "../source/syntax.js";
import { append, asMethodCall, isOperation } from "./syntax.js";

/** What happens to a variable or a field after its declaration. */
export interface Write {
  /** `assign` is `=`, `append` is `+=`, `insert` adds an item to a list or a set, and `name` is `[value] =` or a map's `set`. */
  readonly how: "assign" | "append" | "insert" | "name";
  readonly value: ts.Expression;
  readonly site: ts.Node;
}

const { EqualsToken, QuestionQuestionEqualsToken, BarBarEqualsToken, PlusEqualsToken } = ts.SyntaxKind;

const writesByFile = new WeakMap<ts.SourceFile, Map<ts.Node, Write[]>>();

function collectWrites(codebase: Codebase, file: ts.SourceFile): Map<ts.Node, Write[]> {
  const writes = new Map<ts.Node, Write[]>();
  walk(file, (site) => {
    const add = (target: ts.Node, how: Write["how"], value: ts.Expression): void => {
      const declaration = codebase.resolve(target)?.node;
      if (declaration) append(writes, declaration, { how, value, site });
    };
    if (isOperation(site, EqualsToken, QuestionQuestionEqualsToken, BarBarEqualsToken, PlusEqualsToken)) {
      add(site.left, site.operatorToken.kind === PlusEqualsToken ? "append" : "assign", site.right);
      if (ts.isElementAccessExpression(site.left))
        add(site.left.expression, "name", site.left.argumentExpression);
    }
    const call = asMethodCall(site);
    if (call && /^(?:push|unshift|add)$/.test(call.method)) {
      for (const value of call.args) add(call.receiver, "insert", value);
    }
    if (call?.method === "set" && call.args[0]) add(call.receiver, "name", call.args[0]);
  });
  return writes;
}

/** The writes in the file of the declaration, in source order. */
export function writesTo(codebase: Codebase, declaration: ts.Node): readonly Write[] {
  const file = declaration.getSourceFile();
  let writes = writesByFile.get(file);
  if (!writes) writesByFile.set(file, (writes = collectWrites(codebase, file)));
  return writes.get(declaration) ?? [];
}
