import {
  checkTemplateText,
  KeySchemaError,
  knownKinds,
  type Layout,
  parseTemplate,
  type Slot,
} from "../../core/internal.js";
import type { Value } from "./placeholder.js";

/** Literal text, or a value put into it. */
export type Part = string | Value;

export interface Suggestion {
  readonly template: string;
  /** The placeholder of each value, in order. */
  readonly labels: readonly string[];
  /** The placeholders that stand for a literal `<` or `>`, which a template cannot hold. */
  readonly brackets: ReadonlyMap<string, string>;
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

export function tryParse(template: string, escape: boolean): Layout | undefined {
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

  return tryParse(template, false) && { template, labels, brackets };
}

/**
 * The first slot whose value escaping may change. `isPlain` tells whether the value in a slot has no
 * reserved character, and such a value may still hold a separator such as `-`.
 */
export function slotAtRisk({ slots }: Layout, isPlain: (index: number) => boolean): Slot | undefined {
  return slots.find(({ escaped, separator, kind }, index) => {
    if (!escaped) return false;
    if (kind?.includes("|")) return separator !== "" && kind.includes(separator);
    return /[\w.+-]/.test(separator) || !isPlain(index);
  });
}

/** Equal for a key and a schema that have the same text around their values. */
export function shapeOf(key: Layout | readonly Part[]): string {
  return JSON.stringify(
    "slots" in key ? [key.head, ...key.slots.map(({ after }) => after)] : literalsOf(key),
  );
}
