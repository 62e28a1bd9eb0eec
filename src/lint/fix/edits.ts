import { ts } from "ts-morph";

/** Replaces the text from `start` to `end`. The two are equal for an insertion. */
export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export const insertion = (at: number, text: string): Edit => ({ start: at, end: at, text });

/** In the order of the file. Insertions at one place keep the order that they were given in. */
export function sorted(edits: readonly Edit[]): Edit[] {
  return edits.toSorted((a, b) => a.start - b.start || a.end - b.end);
}

export function applyEdits(text: string, edits: readonly Edit[]): string {
  let result = "";
  let position = 0;
  for (const edit of sorted(edits)) {
    if (edit.start < position) throw new Error(`Two edits overlap at ${edit.start}`);
    result += text.slice(position, edit.start) + edit.text;
    position = edit.end;
  }
  return result + text.slice(position);
}

/** Where the text at `position` is once the edits are made. */
export function positionAfter(edits: readonly Edit[], position: number): number {
  const earlier = edits.filter(({ end }) => end <= position);
  return earlier.reduce((sum, { start, end, text }) => sum + text.length - (end - start), position);
}

/** The start of the next line, if only spaces and a comment follow the node on its own. */
export function nextLineAfter(node: ts.Node): number | undefined {
  const { text } = node.getSourceFile();
  const end = ts.getTrailingCommentRanges(text, node.end)?.at(-1)?.end ?? node.end;
  const lineEnd = /[ \t]*(?:\r\n|\r|\n)/y;
  lineEnd.lastIndex = end;
  return lineEnd.test(text) ? lineEnd.lastIndex : undefined;
}

/** Removes a statement or a member, with its doc comment, and with its line if it has one to itself. */
export function removal(node: ts.Node): Edit {
  const { text } = node.getSourceFile();
  let start = node.getStart();
  const comment = node.pos > 0 ? ts.getLeadingCommentRanges(text, node.pos)?.at(-1) : undefined;
  if (
    comment &&
    text.startsWith("/**", comment.pos) &&
    /^\r?\n?[ \t]*$/.test(text.slice(comment.end, start))
  ) {
    start = comment.pos;
  }
  const lineStart = text.lastIndexOf("\n", start) + 1;
  const end = text.slice(lineStart, start).trim() ? undefined : nextLineAfter(node);
  return end === undefined ? { start, end: node.end, text: "" } : { start: lineStart, end, text: "" };
}
