import { ts } from "ts-morph";
import { alternativesOf, asMethodCall, lastName, awaited, wordsOf } from "./syntax.js";

/** A value in a key, and the placeholder that stands for it. */
export interface Value {
  /** Equal for two occurrences of one value. */
  readonly identity: unknown;
  readonly name: string;
  readonly kind?: string;
  /** Whether it is likely to hold a character that a schema escapes. */
  readonly holdsReserved?: boolean;
  readonly node?: ts.Node;
}

// These say little alone, so `user.id` is `user_id`.
const VAGUE_NAMES = new Set(["id", "name", "key", "type", "slug", "value", "length"]);
const CARRIERS = /^(?:params|query|body|data|input|args|options|opts|props|payload|req|request|ctx|config)$/;
const CONVERSION =
  /^(?:to[A-Z]\w*|String|Number|trim|slice|substring|replace(?:All)?|pad(?:Start|End)|join|split|sort|map|filter|getTime|valueOf|stringify|encodeURI\w*|normalize|floor|ceil|round|from|at)$/;
const GLOBAL_RECEIVERS = new Set(["JSON", "Math", "Buffer", "Array"]);

const RESERVED_IN_RESULT = /^(?:stringify|toISOString|toJSON|toUTCString|encodeURI(?:Component)?|btoa)$/;
const RESERVED_IN_NAMED = new Set(["url", "uri", "href", "path", "pathname", "origin", "ip", "key", "json"]);
const WORD = /^[\w.-]+$/;

function wordsFor(expression: ts.Node): string[] {
  const node = awaited(expression);
  if (ts.isConditionalExpression(node)) {
    return wordsFor(ts.isStringLiteralLike(node.whenTrue) ? node.condition : node.whenTrue);
  }
  if (ts.isBinaryExpression(node)) return wordsFor(node.left);
  if (ts.isPrefixUnaryExpression(node)) return wordsFor(node.operand);
  if (ts.isSpreadElement(node) || ts.isNewExpression(node)) return wordsFor(node.expression);
  if (ts.isCallExpression(node)) return wordsForCall(node);
  if (ts.isStringLiteralLike(node)) return [];
  const name = lastName(node);
  if (!ts.isPropertyAccessExpression(node) && !ts.isElementAccessExpression(node)) return wordsOf(name ?? "");
  if (name === undefined) return wordsFor(node.expression);
  const owner = VAGUE_NAMES.has(name) ? (lastName(awaited(node.expression)) ?? "") : "";
  return [...(CARRIERS.test(owner) || owner.length < 2 ? [] : wordsOf(owner)), ...wordsOf(name)];
}

function wordsForCall(node: ts.CallExpression): string[] {
  const name = lastName(awaited(node.expression)) ?? "";
  const [argument] = node.arguments;
  if (CONVERSION.test(name)) {
    const receiver = asMethodCall(node)?.receiver;
    const subject = receiver && !GLOBAL_RECEIVERS.has(lastName(receiver) ?? "") ? receiver : argument;
    if (subject) return wordsFor(subject);
  }
  // `c.req.param("id")`, `headers.get("x-tenant")`
  if (argument && ts.isStringLiteralLike(argument) && /^(?:get|param|query|header)$/.test(name)) {
    return wordsOf(argument.text);
  }
  const words = wordsOf(name);
  return words[0] === "get" && words.length > 1 ? words.slice(1) : words;
}

function holdsReserved(expression: ts.Node, words: readonly string[]): boolean {
  const node = awaited(expression);
  if (ts.isStringLiteralLike(node)) return node.text !== "" && !WORD.test(node.text);
  if (ts.isTemplateExpression(node)) {
    return [node.head, ...node.templateSpans.map((span) => span.literal)].some(({ text }) =>
      /[^\w.-]/.test(text),
    );
  }
  const alternatives = alternativesOf(node);
  if (alternatives) return alternatives.some((branch) => holdsReserved(branch, wordsFor(branch)));
  if (!ts.isCallExpression(node)) {
    return RESERVED_IN_NAMED.has(words.at(-1) ?? "") && words.at(-2) !== "api";
  }
  const name = lastName(awaited(node.expression)) ?? "";
  const [argument] = node.arguments;
  if (RESERVED_IN_RESULT.test(name) || (argument && lastName(argument) === "base64")) return true;
  if (name === "join") return !!argument && holdsReserved(argument, []);
  const replacement = name.startsWith("replace") ? node.arguments[1] : undefined;
  if (replacement && holdsReserved(replacement, [])) return true;
  const receiver = asMethodCall(node)?.receiver;
  return !!receiver && /^(?:to\w+|trim|replace\w*)$/.test(name) && holdsReserved(receiver, words);
}

function kindOf(node: ts.Node): string | undefined {
  if (asMethodCall(node)?.method === "toLowerCase") return "lower";
  if (!ts.isConditionalExpression(node)) return undefined;
  const words = [node.whenTrue, node.whenFalse].map((branch) =>
    ts.isStringLiteralLike(branch) ? branch.text : "",
  );
  return words.every((word) => WORD.test(word)) ? words.join("|") : undefined;
}

/** `definition` is what the node, if it names a variable, was set to. */
export function describeValue(node: ts.Node, definition?: ts.Node): Value {
  const words = wordsFor(node);
  const name = words.join("_");
  const kind = kindOf(node);
  const text = node.getText();
  return {
    // Two calls of `randomUUID()` are two values.
    identity: text.includes("(") ? node : text,
    name: /^\p{ID_Start}/u.test(name) ? name : "value",
    ...(kind && { kind }),
    holdsReserved:
      holdsReserved(node, words) || (!!definition && holdsReserved(definition, wordsFor(definition))),
    node,
  };
}
