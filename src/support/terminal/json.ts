import { joinLines, printable } from "./printable.js";

/** Indented JSON that is safe to print, and parses to the same value. */
export function formatJson(value: object): string {
  return joinLines(JSON.stringify(value, undefined, 2).split("\n").map(printable));
}
