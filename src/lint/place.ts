import type { ts } from "ts-morph";
import { displayPath } from "./project/file-system.js";
import type { Place, RuleContext } from "./rules/rule.js";

export function placeAt(file: ts.SourceFile, position: number): Place {
  const { line, character } = file.getLineAndCharacterOfPosition(position);
  return { path: file.fileName, line: line + 1, column: character + 1 };
}

export function placeOf(node: ts.Node): Place {
  const file = node.getSourceFile();
  return placeAt(file, node.getStart(file));
}

/** As messages name another place: `src/keys.ts:9`. */
export function describePlace({ settings }: RuleContext, node: ts.Node): string {
  const { path, line } = placeOf(node);
  return `${displayPath(settings.cwd, path)}:${line}`;
}
