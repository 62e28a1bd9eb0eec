/** Offsets in a file's text. `end` is the first one after the range. */
export interface TextRange {
  readonly start: number;
  readonly end: number;
}

/** The code between a component's `<script>` tags, or in Astro's front matter. */
export interface Script extends TextRange {
  readonly language: "js" | "ts" | "tsx";
  /** Whether it runs apart from the component, as a page's scripts do, and shares no names with it. */
  readonly isSeparate: boolean;
}

/** The parts of a component that hold code. */
export interface Sections {
  /** In the order of the file. */
  readonly scripts: Script[];
  /** The text of the markup's expressions. */
  readonly expressions: string[];
}

/** An element whose content is not markup. The range is that of the content. */
export interface RawElement extends TextRange {
  readonly openingTag: string;
  /** The offset after the closing tag. */
  readonly after: number;
}

const LANGUAGES = new Map<string, Script["language"]>([
  ["js", "js"],
  ["jsx", "js"],
  ["javascript", "js"],
  ["ts", "ts"],
  ["typescript", "ts"],
  ["tsx", "tsx"],
]);

/** The first match of a global or sticky pattern, from an offset on. */
export function matchFrom(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

/** The offset after the comment that starts at `offset`. */
export function afterComment(text: string, offset: number): number {
  const end = text.indexOf("-->", offset);
  return end < 0 ? text.length : end + "-->".length;
}

/** The offset after the tag that starts at `offset`. A `>` in an attribute's value does not end it. */
export function afterTag(text: string, offset: number): number {
  const token = /"[^"]*"|'[^']*'|[{}>]/g;
  let depth = 0;
  for (let match = matchFrom(token, text, offset); match; match = token.exec(text)) {
    if (match[0] === "{") depth++;
    else if (match[0] === "}") depth--;
    else if (match[0] === ">" && depth <= 0) return token.lastIndex;
  }
  return text.length;
}

/** `name` has only letters, digits and hyphens. An element that is never closed takes the rest of the file. */
export function rawElementAt(text: string, offset: number, name: string): RawElement {
  const start = afterTag(text, offset);
  const openingTag = text.slice(offset, start);
  if (openingTag.endsWith("/>")) return { openingTag, start, end: start, after: start };
  const closing = matchFrom(RegExp(`</${name}\\s*>`, "gi"), text, start);
  const end = closing?.index ?? text.length;
  return { openingTag, start, end, after: end + (closing?.[0].length ?? 0) };
}

function attributeOf(tag: string, name: "lang" | "type"): string | undefined {
  const attributes = tag.matchAll(/\s([\w:-]+)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))/g);
  const match = Array.from(attributes).find((attribute) => attribute[1] === name);
  return (match?.[2] ?? match?.[3] ?? match?.[4])?.toLowerCase();
}

/** `undefined` for a script that holds data, such as JSON, or another language. */
export function languageOf(openingTag: string): Script["language"] | undefined {
  const type = attributeOf(openingTag, "type")?.replace(/^(?:text|application)\/|^module$/, "");
  return LANGUAGES.get(attributeOf(openingTag, "lang") || type || "js");
}
