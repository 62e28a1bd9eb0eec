import { invalidTemplate } from "../errors.js";
import type { KnownKinds } from "./codec.js";
import { createLayout, isRaw, type Layout, type Placeholder } from "./layout.js";
import { MAX_CHECKED_PLACEHOLDERS, MAX_PLACEHOLDERS } from "./limits.js";

// A doubled brace, a bracketed body, or a bracket by itself. The rest is literal.
const TOKEN = /\{\{|\}\}|<[^<>]*>|\{[^<>{}]*\}|[<>{}]/g;
const SIMPLE_NAME = /^(?!\d)\w+$/;

function isName(text: string): boolean {
  // Compiling the Unicode classes takes milliseconds, so ASCII names go first.
  return SIMPLE_NAME.test(text) || text.split(".").every((step) => /^[\p{IDS}$_][\p{IDC}$]*$/u.test(step));
}

/** The run-time twin of `ParseTemplate` in `types/template.ts`. */
export function parseTemplate(
  template: string,
  kinds: KnownKinds,
  escape: boolean,
  limit = MAX_PLACEHOLDERS,
): Layout {
  const angled = /[<>]/.test(template);
  const literals: string[] = [];
  const placeholders: Placeholder[] = [];
  let literal = "";
  let position = 0;
  const refuse: (message: string, at?: number) => never = (message, at = position) =>
    invalidTemplate(template, at, message);

  // The search resumes at `position`, which may be inside a {…} that proved to be literal.
  for (let match; (TOKEN.lastIndex = position), (match = TOKEN.exec(template));) {
    literal += template.slice(position, match.index);
    position = match.index;
    const label = match[0];
    const bracket = label[0]!;
    const isLiteralBrace = angled && (bracket === "{" || bracket === "}");

    if (label === "{{" || label === "}}") {
      literal += bracket;
      position += 2;
      continue;
    }
    const colon = label.indexOf(":");
    const name = label.slice(1, colon);
    const kind = colon < 0 ? undefined : label.slice(colon + 1, -1);
    const codec = kinds.find(label, kind);
    if (isLiteralBrace) {
      if (codec && isName(name)) {
        refuse(
          `${label} mixes the two spellings: write <${label.slice(1, -1)}>, or {${label}} for literal braces`,
        );
      }
      literal += bracket;
      position++;
      continue;
    }

    if (label === bracket) {
      refuse(
        `the ${bracket} at ${position} has no partner: ` +
          (angled ? "write a placeholder as <name>" : "double it for a literal brace"),
      );
    }
    // In the brace spelling, a hyphen may stand wherever a digit may.
    if (!isName(angled ? name : name.replaceAll("-", "0")))
      refuse(`${label} needs a name: an identifier, or several joined by dots`);
    if (!codec) refuse(`${label} has an unknown kind: use ${kinds.describe()}`);
    if (placeholders.length === limit) {
      refuse(
        `schema takes ${MAX_CHECKED_PLACEHOLDERS} placeholders at most, and dynamicSchema ${MAX_PLACEHOLDERS}`,
      );
    }
    for (const earlier of placeholders) {
      if (isRaw(earlier)) {
        refuse(`${earlier.label} is not escaped, so it must be the last placeholder`, earlier.position);
      }
      if (
        earlier.name === name
          ? earlier.kind !== kind
          : contains(name, earlier.name) || contains(earlier.name, name)
      ) {
        refuse(
          `${earlier.label} and ${label} disagree about one field: write both the same way, or rename one`,
        );
      }
    }
    placeholders.push({ name, kind, label, position, codec });
    literals.push(literal);
    literal = "";
    position += label.length;
  }
  literals.push(literal + template.slice(position));
  return createLayout(template, literals, placeholders, escape);
}

function contains(outer: string, inner: string): boolean {
  return inner.length > outer.length && inner.startsWith(outer + ".");
}
