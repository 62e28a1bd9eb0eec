import { extname } from "node:path";
import { ts } from "ts-morph";
import { astroSections, svelteSections } from "./braces.js";
import type { Script, Sections } from "./sections.js";
import { vueSections } from "./vue.js";

const READERS = new Map<string, (text: string) => Sections>([
  [".vue", vueSections],
  [".svelte", svelteSections],
  [".astro", astroSections],
]);

export const COMPONENT_EXTENSIONS = [...READERS.keys()];

/** A Vue, Svelte or Astro file. */
export interface Component {
  /** Where the file holds code, in order. Nothing outside these ranges is in the syntax tree. */
  readonly scripts: readonly Script[];
  /** The text for the parser: spaces stand for the markup, so that offsets, lines and columns are the file's. */
  readonly code: string;
  readonly scriptKind: ts.ScriptKind;
  /** What the markup's expressions may read: `["keys", "user", "build"]` for `keys.user.build(…)`. */
  readonly markupPaths: readonly (readonly string[])[];
}

const NAME = String.raw`[\p{IDS}$_][\p{IDC}$]*`;
const STEP = String.raw`\s*[?!]?\.\s*`;
// The names in a chain after a call, as in `load().user`, are properties. A spread is no such chain.
const PATH = RegExp(String.raw`(?<![\p{IDC}$]|[\p{IDC}$)\]?!]\.)${NAME}(?:${STEP}${NAME})*`, "gu");

/** Keeps the line breaks, and the start of a merge conflict for the parser to report. */
function blank(markup: string): string {
  return markup.replace(/.+/g, (line) => (line.startsWith("<<<<<<< ") ? "<<<<<<<" : "").padEnd(line.length));
}

function codeOf(text: string, scripts: readonly Script[]): string {
  let code = "";
  let closer = "";
  for (const { start, end, isSeparate } of scripts) {
    // This takes the place of the opening tag's `<script`. A block gives a script its own scope.
    const joint = `${closer}${isSeparate ? "{" : ""}`;
    const markup = blank(text.slice(code.length, start));
    const room = markup.lastIndexOf(" ".repeat(joint.length));
    code += markup.slice(0, room) + joint + markup.slice(room + joint.length) + text.slice(start, end);
    closer = isSeparate ? "}" : ";";
  }
  return code + blank(text.slice(code.length)) + (closer === "}" ? "\n}" : "");
}

function scriptKindOf(path: string, scripts: readonly Script[]): ts.ScriptKind {
  const languages = scripts.map(({ language }) => language);
  if (languages.includes("tsx")) return ts.ScriptKind.TSX;
  return languages.includes("ts") || path.endsWith(".astro") ? ts.ScriptKind.TS : ts.ScriptKind.JS;
}

export function isComponentPath(path: string): boolean {
  return READERS.has(extname(path));
}

/** `undefined` for a file of another kind. */
export function readComponent(path: string, text: string): Component | undefined {
  const sections = READERS.get(extname(path))?.(text);
  if (!sections) return undefined;
  const { scripts, expressions } = sections;
  const paths = new Set(expressions.join(";").match(PATH));
  return {
    scripts,
    code: codeOf(text, scripts),
    scriptKind: scriptKindOf(path, scripts),
    markupPaths: Array.from(paths, (chain) => chain.split(RegExp(STEP))),
  };
}
