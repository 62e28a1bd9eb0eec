import { ts } from "ts-morph";
import { nameOf } from "../source/syntax.js";
import type { CallGraph } from "./call-graph.js";
import type { KeyArgument } from "./clients.js";
import { type Step, ValueFlow } from "./flow.js";
import { isAssembled, PartReader } from "./parts.js";
import type { Confidence } from "./receivers.js";
import { literalsOf, type Part } from "./suggestion.js";
import { spelledName } from "./syntax.js";

/** The less is known of the receiver, the more the text must look like a key. Each value is written `x`. */
const FITTING_TEXT: Record<Confidence, RegExp> = {
  certain: /^/,
  // Not a URL, a route, a file, or words with spaces between them, as in a log line or a query.
  likely: /^(?!\w*:\/\/|\/)\S*(?<!\.(?:png|jpe?g|webp|gif|svg|pdf|zip|mp[34]))$/,
  possible: /^[\w.{}-]+:[^\s/]*$/,
};
const PATTERN = /[:_./-]\*|\*$/;
/** What a helper adds that shortens a text or completes a URL. */
const PROSE_OR_URL = /\s|\.\.\.|…|^https?:\/\/|^x\/$/;
const KEY_VARIABLE = /^_?(?:k|(?:\w*(?:cache|redis|lock|store|base|raw|full)_?)?keys?)$/i;

/** `userId` and `groupName` are parts of a key, whatever they look like. */
const NAMES_A_PART = /^(?!lock|cache|key|resource)\w+(?:Id|Name|_id|_name)$|^\wid$/;

const valuesOf = (parts: readonly Part[]): ts.Node[] =>
  parts.flatMap((part) => (typeof part === "string" ? [] : (part.node ?? [])));

const isNamedKey = (node: ts.Node): boolean => KEY_VARIABLE.test(spelledName(node) ?? "");

function isKeyText(text: string, first: ts.Node | undefined, { search: { fn } }: Step): boolean {
  if (PATTERN.test(text) || (text.startsWith("x/") && /url/i.test(first?.getText() ?? ""))) return false;
  return !fn || !PROSE_OR_URL.test(text) || /key/i.test(nameOf(fn) ?? nameOf(fn.parent) ?? "");
}

/** Follows the arguments of clients back to the expressions that build them. */
export class KeySearch {
  readonly keys = new Map<ts.Node, Part[]>();
  readonly #graph: CallGraph;
  readonly #flow: ValueFlow;
  readonly #reader: PartReader;
  /** Values inside keys that are keys too if they look it. */
  readonly #inner: { node: ts.Node; search: Step["search"] }[] = [];

  constructor(graph: CallGraph) {
    this.#graph = graph;
    this.#flow = new ValueFlow(graph);
    this.#reader = new PartReader(graph.codebase, graph.origins);
  }

  /** An expression is judged once, so the surest clients go first. */
  from(keyArguments: readonly KeyArgument[]): void {
    for (const level of ["certain", "likely", "possible"] as const) {
      for (const { node, path, confidence } of keyArguments)
        if (confidence === level) this.#flow.follow(node, path);
      this.#run(level);
    }
    for (let inner; (inner = this.#inner.pop());) {
      this.#flow.follow(inner.node, [], inner.search);
      this.#run("possible");
    }
  }

  #run(confidence: Confidence): void {
    for (const step of this.#flow.steps()) {
      const parts = step.isWhole ? this.#reader.partsBuiltAt(step.node) : undefined;
      if (!parts) this.#flow.continueFrom(step);
      else if (isAssembled(parts) || this.#isPrefixed(parts)) this.#judge(parts, step, confidence);
      else for (const node of valuesOf(parts)) this.#flow.follow(node, [], step.search);
    }
  }

  #judge(parts: Part[], step: Step, confidence: Confidence): void {
    const text = literalsOf(parts).join("x");
    const values = valuesOf(parts);
    if (!FITTING_TEXT[confidence].test(text) || !isKeyText(text, values[0], step)) return;
    this.keys.set(step.node, parts);

    // A wrapper that puts its prefix before `key` is still given keys, and so may one be that calls it `name`.
    for (const node of values.filter(isNamedKey)) this.#flow.follow(node, [], step.search);
    const [given, another] = values.filter((node) => this.#isParameter(node));
    if (!given || another || given !== values.at(-1) || NAMES_A_PART.test(spelledName(given)!)) return;
    this.#inner.push({ node: given, search: step.search });
  }

  /** `this.prefix + id` has no literal text of its own, but is a key all the same. */
  #isPrefixed(parts: readonly Part[]): boolean {
    const [first, ...others] = valuesOf(parts);
    if (!first || others.length === 0 || this.#isParameter(first)) return false;
    return /prefix/i.test(spelledName(first) ?? "") && !others.some(isNamedKey);
  }

  #isParameter(node: ts.Node): boolean {
    const declaration = ts.isIdentifier(node) && this.#graph.codebase.resolve(node)?.node;
    return (
      !!declaration &&
      ts.isParameter(ts.isBindingElement(declaration) ? declaration.parent.parent : declaration)
    );
  }
}
