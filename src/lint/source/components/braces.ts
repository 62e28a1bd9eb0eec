// Svelte and Astro, whose markup has its expressions in braces.
import { afterComment, languageOf, matchFrom, rawElementAt, type Script, type Sections } from "./sections.js";

const IN_MARKUP = /<!--|<(script|style)(?=[\s/>])|<\/?svelte:head|\bbind:[\w$]+(?=[\s/>])|\{/g;
// Strings and comments may hold a brace. An apostrophe after a letter is prose, in Astro's nested markup.
const IN_EXPRESSION = /(?<!\w)(?:"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*')|\/\*[^]*?\*\/|[{}]/g;
const IN_ASTRO_EXPRESSION = RegExp(`(?<!\`)<(script|style)(?=[\\s/>])|${IN_EXPRESSION.source}`, "g");

function scanMarkup(text: string, offset: number, isAstro: boolean): Sections {
  const sections: Sections = { scripts: [], expressions: [] };
  const inExpression = isAstro ? IN_ASTRO_EXPRESSION : IN_EXPRESSION;
  let isInHead = false;
  let depth = 0;
  while (true) {
    const match = matchFrom(depth ? inExpression : IN_MARKUP, text, offset);
    if (depth) sections.expressions.push(text.slice(offset, match?.index));
    if (!match) return sections;
    const [token, rawName] = match;
    offset = match.index + token.length;

    if (token === "{") depth++;
    else if (token === "}") depth--;
    else if (token === "<!--") offset = afterComment(text, match.index);
    else if (token.endsWith("svelte:head")) isInHead = token === "<svelte:head";
    else if (token.startsWith("bind:")) sections.expressions.push(token.slice("bind:".length));
    else if (rawName) {
      const { openingTag, start, end, after } = rawElementAt(text, match.index, rawName);
      offset = after;
      sections.expressions.push(/\{[^]*/.exec(openingTag)?.[0] ?? "");
      const language = rawName === "script" && end > start && languageOf(openingTag);
      if (language) sections.scripts.push({ start, end, language, isSeparate: isAstro || isInHead });
    } else if (token.includes("${")) {
      // Quotes inside a template literal, as in `class="${name}"`, make no string.
      sections.expressions.push(token);
    }
  }
}

export function svelteSections(text: string): Sections {
  return scanMarkup(text, 0, false);
}

function frontMatterOf(text: string): Script | undefined {
  let offset = text.search(/\S/);
  while (text.startsWith("<!--", offset)) {
    offset = matchFrom(/\S/g, text, afterComment(text, offset))?.index ?? text.length;
  }
  // A conflict marker can stand before the fence.
  const opening = matchFrom(/(?:<{7} .*\s+)?---/y, text, offset);
  if (!opening) return undefined;
  const start = offset + opening[0].length;
  const closing = matchFrom(/^[ \t]*---/gm, text, start) ?? matchFrom(/---/g, text, start);
  return { start, end: closing?.index ?? text.length, language: "ts", isSeparate: false };
}

export function astroSections(text: string): Sections {
  const frontMatter = frontMatterOf(text);
  const sections = scanMarkup(text, frontMatter?.end ?? 0, true);
  if (frontMatter) sections.scripts.unshift(frontMatter);
  return sections;
}
