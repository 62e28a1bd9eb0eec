// The rule reads a key through variables and helpers. A rewrite may not, as each expression has to stay
// where it is, so this reads only what stands at the key's own place.
import { ts } from "ts-morph";
import { MAX_CHECKED_PLACEHOLDERS } from "../../../core/internal.js";
import { isProvenText, isTypedAsObject } from "../../keys/known-values.js";
import { describeValue, type Value } from "../../keys/placeholder.js";
import { suggestTemplate } from "../../keys/suggestion.js";
import { asMethodCall, isOperation, type MethodCall } from "../../keys/syntax.js";
import { writesTo } from "../../keys/writes.js";
import type { Codebase } from "../../source/codebase.js";
import { walk, withWrappers } from "../../source/syntax.js";
import { refuse } from "../refusal.js";

/** How the old code turned a value into text. They differ on `undefined`, and on an object with `valueOf`. */
export type Conversion = "template" | "plus" | "join" | "none";

export interface Argument extends Value {
  readonly conversion: Conversion;
  /** In place of a `node`: a literal `<` or `>`, which a template cannot hold. */
  readonly text?: string;
}

export interface ReadKey {
  readonly node: ts.Node;
  readonly parts: readonly (string | Argument)[];
  readonly args: readonly Argument[];
  /** The references to constants whose text is among the parts. */
  readonly folded: readonly ts.Node[];
}

type ConstantOf = (node: ts.Node) => string | number | boolean | undefined;
type Parts = (string | Argument)[];

const BRACKET_NAMES: Readonly<Record<string, string>> = { "<": "less_than", ">": "greater_than" };

const inParentheses = (node: ts.Node): ts.Node =>
  ts.isParenthesizedExpression(node) ? inParentheses(node.expression) : node;

function withBracketsAsArguments(text: string): Parts {
  return text
    .split(/([<>])/)
    .map((piece, index) =>
      index % 2
        ? { identity: Symbol(), name: BRACKET_NAMES[piece]!, conversion: "none", text: piece }
        : piece,
    );
}

function hasEffects(expression: ts.Node): boolean {
  let found = false;
  walk(expression, (node) => {
    found ||= ts.isCallExpression(node) || ts.isAwaitExpression(node) || ts.isYieldExpression(node);
  });
  return found;
}

function holdsComment(node: ts.Node, start: number, kept: ReadonlySet<ts.Node | undefined>): boolean {
  const before = node.getSourceFile().text.slice(node.pos, node.getStart());
  if (node.pos > start && before.trim()) return true;
  return !kept.has(node) && node.getChildren().some((child) => holdsComment(child, start, kept));
}

class KeyReader {
  readonly folded: ts.Node[] = [];

  constructor(
    readonly codebase: Codebase,
    readonly constantOf: ConstantOf,
  ) {}

  /** `undefined` unless a string is put together at this node. */
  assembled(node: ts.Node): Parts | undefined {
    if (ts.isTemplateExpression(node) && !ts.isTaggedTemplateExpression(node.parent)) {
      const spans = node.templateSpans.flatMap(({ expression, literal }) => [
        ...this.#item(expression, "template"),
        literal.text,
      ]);
      return [node.head.text, ...spans];
    }
    if (isOperation(node, ts.SyntaxKind.PlusToken)) return this.#sum(node);
    const call = asMethodCall(node);
    if (call?.method === "concat") return this.#concatenated([call.receiver, ...call.args]);
    return call?.method === "join" ? this.#joined(call) : undefined;
  }

  #sum(sum: ts.Node): Parts | undefined {
    const operands: ts.Node[] = [];
    for (; isOperation(sum, ts.SyntaxKind.PlusToken); sum = sum.left) operands.unshift(sum.right);
    operands.unshift(sum);
    const firstText = operands.findIndex(
      (operand) => typeof this.constantOf(operand) === "string" || isProvenText(this.codebase, operand),
    );
    if (firstText < 0) return undefined;
    // In `page + offset + ":rows"` the first `+` may add numbers, so that sum is one value.
    if (firstText > 1) operands.splice(0, firstText, operands[firstText - 1]!.parent);
    return operands.flatMap((operand) => this.#item(operand, "plus"));
  }

  /** `join` and `concat` convert their items only once they are all evaluated, and a later one may change an object. */
  #convertsOneByOne(items: readonly ts.Node[]): boolean {
    if (items.some((item) => ts.isSpreadElement(item) || ts.isOmittedExpression(item))) return false;
    const firstObject = items.findIndex((item) => isTypedAsObject(this.codebase, item));
    return firstObject < 0 || !items.slice(firstObject + 1).some(hasEffects);
  }

  #concatenated(items: readonly ts.Node[]): Parts | undefined {
    if (typeof this.constantOf(items[0]!) !== "string" || !this.#convertsOneByOne(items)) return undefined;
    return items.flatMap((item) => this.#item(item, "template"));
  }

  #joined(call: MethodCall): Parts | undefined {
    const list = inParentheses(call.receiver);
    if (!ts.isArrayLiteralExpression(list)) return undefined;
    const items = list.elements;
    if (call.args.length > 1 || !this.#convertsOneByOne(items)) return undefined;
    const separator = call.args[0] ? this.#constant(call.args[0]) : ",";
    if (separator === undefined) return undefined;
    return items.flatMap((item, index) => [index ? separator : "", ...this.#item(item, "join")]);
  }

  #constant(node: ts.Node): string | undefined {
    if (ts.isStringLiteralLike(node)) return node.text;
    const value = this.constantOf(node);
    if (value === undefined) return undefined;
    this.folded.push(node);
    return `${value}`;
  }

  #item(item: ts.Node, conversion: Conversion): Parts {
    const node = inParentheses(item);
    const parts = this.assembled(node);
    if (parts) return parts;
    const constant = this.#constant(node);
    if (constant !== undefined) return [constant];
    const { kind, ...value } = describeValue(node);
    return [
      {
        ...value,
        // A kind such as `lower` would do again what the expression does.
        ...(kind?.includes("|") && { kind }),
        identity: item,
        node: item,
        conversion: isProvenText(this.codebase, node) ? "none" : conversion,
      },
    ];
  }
}

function whyNotAssembled(node: ts.Node): string {
  if (asMethodCall(node)?.method === "join") return "it joins a list whose items can vary";
  if (ts.isCallExpression(node)) return "a function puts it together";
  return "its fixed text comes from elsewhere";
}

export function readKey(codebase: Codebase, node: ts.Node, constantOf: ConstantOf): ReadKey {
  const holder = withWrappers(node).parent;
  if (ts.isVariableDeclaration(holder) && writesTo(codebase, holder).some(({ how }) => how === "append")) {
    refuse("more text is added to it later");
  }
  const reader = new KeyReader(codebase, constantOf);
  const read = reader.assembled(node) ?? refuse(whyNotAssembled(node));
  const text = read.filter((part) => typeof part === "string").join("");
  if (!text) refuse("its fixed text comes from elsewhere");
  if (text.includes("\ufffd")) refuse("its text is not UTF-8");

  const parts = read.flatMap((part) => (typeof part === "string" ? withBracketsAsArguments(part) : [part]));
  const args = parts.filter((part) => typeof part !== "string");
  if (args.length > MAX_CHECKED_PLACEHOLDERS || !suggestTemplate(parts))
    refuse("no template can hold its text");
  if (holdsComment(node, node.getStart(), new Set(args.map((each) => each.node)))) {
    refuse("a comment inside it would be lost");
  }
  return { node, parts, args, folded: reader.folded };
}
