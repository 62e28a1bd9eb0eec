import {
  checkTemplateText,
  KeySchemaError,
  knownKinds,
  type Layout,
  parseTemplate,
} from "../../core/internal.js";
import type { Value } from "./placeholder.js";

/** Literal text, or a value put into it. */
export type Part = string | Value;

export interface Suggestion {
  readonly template: string;
  /** Why only `escape: false` keeps the existing keys, if that is so. */
  readonly unescapedBecause?: string;
  /** A warning about values that the source says nothing of. */
  readonly caveat?: string;
}

const BRACKET_NAMES: Readonly<Record<string, string>> = { "<": "less_than", ">": "greater_than" };

/** The text before, between and after the values. */
export function literalsOf(parts: readonly Part[]): string[] {
  const literals = [""];
  for (const part of parts) {
    if (typeof part === "string") literals[literals.length - 1] += part;
    else literals.push("");
  }
  return literals;
}

/** One expression keeps one name, and different expressions never share one. */
function createLabeller(): (value: Value) => string {
  const labels = new Map<unknown, string>();
  const taken = new Set<string>();
  return ({ identity, name, kind }) => {
    let label = labels.get(identity);
    if (label === undefined) {
      let unique = name;
      for (let count = 2; taken.has(unique.replaceAll("_", "")); count++) unique = `${name}_${count}`;
      taken.add(unique.replaceAll("_", ""));
      labels.set(identity, (label = kind ? `<${unique}:${kind}>` : `<${unique}>`));
    }
    return label;
  };
}

function tryParse(template: string, escape: boolean): Layout | undefined {
  try {
    checkTemplateText(template);
    return parseTemplate(template, knownKinds(template, {}), escape);
  } catch (error) {
    if (error instanceof KeySchemaError) return undefined;
    throw error;
  }
}

/** The template that builds the same keys, or `undefined` for text that no key can hold. */
export function suggestTemplate(parts: readonly Part[]): Suggestion | undefined {
  const labelOf = createLabeller();
  const brackets = new Map<string, string>();
  const values = parts.filter((part) => typeof part !== "string");
  const labels = values.map(labelOf);
  const writeLiteral = (literal: string): string =>
    literal.replace(/[{}<>]/g, (character) => {
      const name = BRACKET_NAMES[character];
      if (!name) return character + character;
      brackets.set(character, labelOf({ identity: name + character, name }));
      return brackets.get(character)!;
    });
  const template = literalsOf(parts)
    .map((literal, index) => writeLiteral(literal) + (labels[index] ?? ""))
    .join("");

  if (!tryParse(template, false)) return undefined;
  if (brackets.size > 0) {
    const passed = [...brackets].map(([character, label]) => `"${character}" as ${label}`).join(" and ");
    return { template, unescapedBecause: `a template cannot hold an angle bracket, so pass ${passed}` };
  }
  const layout = tryParse(template, true);
  if (!layout) return { template, unescapedBecause: "its values have no separator between them" };
  const reserved = labels[values.findIndex((value) => value.holdsReserved)];
  if (reserved)
    return { template, unescapedBecause: `${reserved} can hold characters that would be escaped` };
  const slot = layout.slots.find(({ separator }) => separator);
  if (!slot) return { template };
  return {
    template,
    caveat: `If ${slot.label} can hold ${JSON.stringify(slot.separator)}, only escape: false keeps the existing keys`,
  };
}
