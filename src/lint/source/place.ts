import type { ts } from "ts-morph";
import { displayPath } from "../file-system.js";

/** As the compiler counts lines. */
export const LINE_BREAK = /\r\n|[\r\n\u2028\u2029]/;

/** A position in a file. The path is absolute, and lines and columns count from 1. */
export interface Place {
  readonly path: string;
  readonly line: number;
  readonly column: number;
}

export function placeAt(file: ts.SourceFile, position: number): Place {
  const { line, character } = file.getLineAndCharacterOfPosition(position);
  return { path: file.fileName, line: line + 1, column: character + 1 };
}

export function placeOfNode(node: ts.Node): Place {
  const file = node.getSourceFile();
  return placeAt(file, node.getStart(file));
}

/** A node's place as a message shows it, such as `src/keys.ts:9`. */
export function describePlace(cwd: string, node: ts.Node): string {
  const { path, line } = placeOfNode(node);
  return `${displayPath(cwd, path)}:${line}`;
}
