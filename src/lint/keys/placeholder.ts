import { ts } from "ts-morph";
import { asMethodCall, lastName, awaited, wordsOf } from "./syntax.js";

/** A value in a key, and the placeholder that stands for it. */
export interface Value {
  /** Equal for two occurrences of one value. */
  readonly identity: unknown;
  readonly name: string;
  readonly kind?: string;
  /** Whether it goes through a `map` on its way into the key. */
  readonly isMapped?: boolean;
  readonly node?: ts.Node;
}

// These say little alone, so `user.id` is `user_id`.
const VAGUE_NAMES = new Set(["id", "name", "key", "type", "slug", "value", "length"]);
const CARRIERS = /^(?:params|query|body|data|input|args|options|opts|props|payload|req|request|ctx|config)$/;
const CONVERSION =
  /^(?:to[A-Z]\w*|String|Number|trim|slice|substring|replace(?:All)?|pad(?:Start|End)|join|split|sort|map|filter|getTime|valueOf|stringify|encodeURI\w*|normalize|floor|ceil|round|from|at|digest)$/;
const GLOBAL_RECEIVERS = new Set(["JSON", "Math", "Buffer", "Array"]);

const VERB = /^(?:create|make|build|generate|gen|compute|calculate|derive|format|resolve|random|new)$/;
const WORD = /^\w[\w.-]*$/;

/** The words of the first expression that has any. */
function firstWords(nodes: readonly ts.Node[]): string[] | undefined {
  return nodes.map(wordsFor).find((words) => words.length > 0);
}

/** `prefixes[kind]` is a prefix. */
function singular(words: readonly string[]): string[] {
  return words.map((word, index) =>
    index < words.length - 1 ? word : word.replace(/ies$/, "y").replace(/(?<=x)es$|(?<![sui])s$/, ""),
  );
}

function wordsFor(expression: ts.Node): string[] {
  const node = awaited(expression);
  if (ts.isConditionalExpression(node)) {
    return firstWords([node.whenTrue, node.whenFalse, node.condition]) ?? [];
  }
  if (ts.isBinaryExpression(node)) return firstWords([node.left, node.right]) ?? [];
  if (ts.isTemplateExpression(node)) return wordsFor(node.templateSpans[0]!.expression);
  if (ts.isPrefixUnaryExpression(node)) return wordsFor(node.operand);
  if (ts.isSpreadElement(node) || ts.isNewExpression(node)) return wordsFor(node.expression);
  if (ts.isCallExpression(node)) return wordsForCall(node);
  if (ts.isLiteralExpression(node)) return [];
  const name = lastName(node);
  if (!ts.isPropertyAccessExpression(node) && !ts.isElementAccessExpression(node)) return wordsOf(name ?? "");
  if (name === undefined) return singular(wordsFor(node.expression));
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
  if (words[0] === "get" && words.length > 1) return words.slice(1);
  // `shortDigest(code)` stands for the code, but `cacheKey(id)` is more than the id.
  const ofInput = words.at(-1) === "key" ? undefined : firstWords(node.arguments);
  return ofInput ?? (words.length > 1 && VERB.test(words[0]!) ? words.slice(1) : words);
}

function kindOf(node: ts.Node): string | undefined {
  const call = asMethodCall(node);
  // After another step, as in `email.trim().toLowerCase()`, the kind would seem to stand for both.
  if (call?.method === "toLowerCase") return lastName(call.receiver) === undefined ? undefined : "lower";
  if (!ts.isConditionalExpression(node)) return undefined;
  const words = [node.whenTrue, node.whenFalse].map((branch) =>
    ts.isStringLiteralLike(branch) ? branch.text : "",
  );
  return words[0] !== words[1] && words.every((word) => WORD.test(word)) ? words.join("|") : undefined;
}

export function describeValue(node: ts.Node): Value {
  const name = wordsFor(node).join("_");
  const kind = kindOf(node);
  const text = node.getText();
  return {
    // Two calls of `randomUUID()` are two values.
    identity: text.includes("(") ? node : text,
    name: /^\p{ID_Start}/u.test(name) ? name : "value",
    ...(kind && { kind }),
    node,
  };
}
