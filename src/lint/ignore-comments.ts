// In `// keyschema-ignore overlap, duplicate -- a reason`, this captures the names of the rules.
const DIRECTIVE = /\/[/*]\s*keyschema-ignore(?![\w-])(.*?)(?:--|\*\/|$)/;
const ONLY_A_COMMENT = /^\s*\{?\/[/*]/;

/** Whether the `// keyschema-ignore` comments directly above a line, counted from 1, silence a rule. */
export function isSilenced(lines: readonly string[], line: number, rule: string): boolean {
  for (let index = line - 2; index >= 0; index--) {
    const directive = DIRECTIVE.exec(lines[index] ?? "");
    if (!directive) return false;
    const rules: string[] | null = directive[1]!.match(/[\w-]+/g);
    if (!rules || rules.includes(rule)) return true;
    if (!ONLY_A_COMMENT.test(lines[index]!)) return false;
  }
  return false;
}
