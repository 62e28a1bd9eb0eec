// CI runners take `##[` and `##vso[` for a command anywhere in a line, and `::` at its start.
const UNSAFE = /[\p{Cc}\p{Cs}\p{Bidi_Control}\u200b\u2028\u2029\ufeff]|#(?=#(?:vso)?\[)/gu;
const COMMAND_START = /^(\s*):(?=:)/;

/** One UTF-16 unit, as JavaScript and JSON escape it. */
export function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** The text on one line, with nothing that a terminal or a CI runner would act on. */
export function printable(text: string): string {
  return text.replace(UNSAFE, unicodeEscape);
}

/** Ends each line, and keeps it from starting a workflow command. */
export function joinLines(lines: readonly string[]): string {
  return lines.map((line) => `${line.replace(COMMAND_START, "$1\\u003a")}\n`).join("");
}
