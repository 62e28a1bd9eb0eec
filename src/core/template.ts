import { invalidTemplate } from "./errors.js";
import { builtInCodecs, type CustomKinds, findCodec } from "./kinds.js";
import { createLayout, type Layout, MAX_PLACEHOLDERS, type Placeholder } from "./layout.js";

// A doubled brace, a bracketed body, or a bracket by itself. The rest is literal.
const TOKEN = /\{\{|\}\}|<[^<>]*>|\{[^<>{}]*\}|[<>{}]/g;
const NAME = /^[\p{IDS}$_][\p{IDC}$]*(?:\.[\p{IDS}$_][\p{IDC}$]*)*$/u;

/** The run-time twin of `ParseTemplate` in `types/template.ts`. */
export function parseTemplate(
  template: string,
  kinds: CustomKinds,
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
    const [label] = match;
    const bracket = label[0]!;
    const isLiteralBrace = angled && /[{}]/.test(bracket);

    if (label === "{{" || label === "}}") {
      literal += bracket;
      position += 2;
      continue;
    }
    const [, name = "", kind] = /^.([^:]*)(?::(.*))?.$/s.exec(label) ?? [];
    const codec = findCodec(template, label, kind, kinds);
    if (isLiteralBrace) {
      if (codec && NAME.test(name)) {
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
    if (!NAME.test(name)) refuse(`${label} needs a name: an identifier, or several joined by dots`);
    if (!codec) {
      const known = Object.keys({ ...builtInCodecs, ...kinds }).join(", ");
      refuse(`${label} has an unknown kind: use ${known}, pad(1) to pad(99), or words such as a|b`);
    }
    if (placeholders.length === limit) {
      refuse(`schema takes 100 placeholders at most, and dynamicSchema ${MAX_PLACEHOLDERS}`);
    }
    for (const earlier of placeholders) {
      if (earlier.codec === builtInCodecs.raw && earlier.kind) {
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
  return inner[outer.length] === "." && inner.startsWith(outer);
}
