import { afterComment, afterTag, languageOf, matchFrom, rawElementAt, type Sections } from "./sections.js";

const BLOCK = /<!--|<([a-z][a-z\d-]*)/gi;
const TAG = /<!--|\{\{|<\/?[a-z][\w.-]*/gi;
// A comment, `{{ value }}`, or a directive with its value if it has one. This fits Pug templates too.
const EXPRESSION =
  /<!--[^]*?(?:-->|$)|\{\{([^]*?)(?:\}\}|$)|[\s(,]((?:v-|[:@#.])[^\s=>/()]+)(?:\s*=\s*("[^"]*"|'[^']*'|[^\s>]+))?/g;

/** The offset after a `<template>` block, which can hold other `<template>` elements. */
function afterTemplate(text: string, offset: number): number {
  let depth = 0;
  for (let match = matchFrom(TAG, text, offset); match; match = matchFrom(TAG, text, offset)) {
    const [token] = match;
    if (token === "<!--") offset = afterComment(text, match.index);
    else if (token === "{{") offset = Math.max(text.indexOf("}}", match.index), match.index) + 2;
    else offset = afterTag(text, match.index);

    if (token === "<template" && text[offset - 2] !== "/") depth++;
    if (token === "</template") depth--;
    if (depth === 0) return offset;
  }
  return text.length;
}

function expressionsIn(template: string): string[] {
  return Array.from(template.matchAll(EXPRESSION), ([, interpolated, directive, value]) => {
    if (directive === undefined) return interpolated ?? "";
    // `:user-key` is short for `:user-key="userKey"`, and `:[name]` has an expression for its name.
    const argument = directive.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
    return value === undefined ? argument : `${/\[.*\]/.exec(directive)?.[0] ?? ""} ${value}`;
  });
}

/** A Vue file is a list of blocks, of which only `<template>` holds markup. */
export function vueSections(text: string): Sections {
  const sections: Sections = { scripts: [], expressions: [] };
  let offset = 0;
  for (let match = matchFrom(BLOCK, text, offset); match; match = matchFrom(BLOCK, text, offset)) {
    const [, name] = match;
    if (name === undefined) {
      offset = afterComment(text, match.index);
      continue;
    }
    const { openingTag, start, end, after } = rawElementAt(text, match.index, name);
    const isHtml = name === "template" && !/\slang\s*=\s*["']?(?!html)\w/.test(openingTag);
    offset = isHtml ? afterTemplate(text, match.index) : after;
    if (name === "template") sections.expressions.push(expressionsIn(text.slice(start, offset)).join(";"));
    if (name === "style") sections.expressions.push(...(text.slice(start, end).match(/v-bind\(.*/g) ?? []));
    const language = name === "script" && end > start && languageOf(openingTag);
    if (language) sections.scripts.push({ start, end, language, isSeparate: false });
  }
  return sections;
}
