import { ts } from "ts-morph";
import type { Codebase } from "../source/codebase.js";
import { foldConstant } from "../source/constants.js";
import { initializerOf, withWrappers } from "../source/syntax.js";
import type { Origins } from "./origins.js";
import { describeValue, type Value } from "./placeholder.js";
import type { Part } from "./suggestion.js";
import { argumentsFor, asMethodCall, awaited, isOperation, lastName, returnedBy, wordsOf } from "./syntax.js";
import { type Write, writesTo } from "./writes.js";

/** A helper whose result is being read in place of a call to it. */
interface Inlined {
  readonly fn: ts.Node;
  readonly call: ts.CallExpression;
  readonly outer: Inlined | undefined;
}

/** How many variables and helpers one key is read through. It also ends cycles. */
const MAX_EXPANSIONS = 50;
const FIXED_WORD = /^(?:prefix|suffix|namespace|ns|version|separator|sep|delimiter)$/;

const hasText = (parts: readonly Part[]): boolean =>
  parts.some((part) => typeof part === "string" && part !== "");

/** Whether the parts make a key by hand: some literal text, and some value. */
export function isAssembled(parts: readonly Part[]): boolean {
  return hasText(parts) && parts.some((part) => typeof part !== "string");
}

function operandsOf(sum: ts.Node): ts.Node[] {
  const operands = [];
  for (; isOperation(sum, ts.SyntaxKind.PlusToken); sum = sum.left) operands.push(sum.right);
  return [sum, ...operands.reverse()];
}

/** `PREFIX` and `namespace` are part of a key's shape. In `const userId = 7`, the 7 is only an example. */
function isNamedAsFixed(node: ts.Node): boolean {
  const name = lastName(node) ?? "";
  return (
    !ts.isIdentifier(node) ||
    name === name.toUpperCase() ||
    wordsOf(name).some((word) => FIXED_WORD.test(word))
  );
}

/** Stands for text that is added only sometimes, with its separator. */
const REST: Value = { identity: Symbol(), name: "rest" };

/** After a `map`, nothing is known of a value's text. */
const asUnknownText = (part: Part): Part => (typeof part === "string" ? part : { ...part, isMapped: true });

/** Whether a write is a statement of the block that declares its target, so that it always happens. */
function isUnconditional({ site }: Write, declaration: ts.Node): boolean {
  return ts.isExpressionStatement(site.parent) && site.parent.parent === declaration.parent.parent.parent;
}

/** Reads an expression that builds a string as its literal text and its values. */
export class PartReader {
  readonly #codebase: Codebase;
  readonly #origins: Origins;
  #expansions = 0;

  constructor(codebase: Codebase, origins: Origins) {
    this.#codebase = codebase;
    this.#origins = origins;
  }

  /** `undefined` unless the string is put together at this very node. */
  partsBuiltAt(node: ts.Node): Part[] | undefined {
    if (!ts.isExpression(node)) return undefined;
    this.#expansions = 0;
    const parts = this.#built(node, undefined) ?? this.#joinedByHelper(node);
    const appended = this.#appendedTo(withWrappers(node).parent);
    if (appended.length === 0) return parts;
    return parts || this.#codebase.constantString(node) !== undefined
      ? [...(parts ?? this.#read(node, undefined, true)), ...appended]
      : undefined;
  }

  #built(node: ts.Node, inlined: Inlined | undefined): Part[] | undefined {
    if (ts.isTemplateExpression(node)) {
      const spans = node.templateSpans.flatMap(({ expression, literal }, index) => [
        ...this.#read(expression, inlined, index === 0 && !node.head.text),
        literal.text,
      ]);
      return [node.head.text, ...spans];
    }
    if (isOperation(node, ts.SyntaxKind.PlusToken)) return this.#sum(node, inlined);
    const call = asMethodCall(node);
    if (call?.method === "concat") return this.#concatenated([call.receiver, ...call.args], inlined);
    if (ts.isCallExpression(node) && this.#isFormat(node)) return this.#formatted(node.arguments, inlined);
    if (call?.method !== "join") return undefined;
    const separator = call.args[0] ? this.#codebase.constantString(call.args[0]) : ",";
    return separator === undefined ? undefined : this.#joined(call.receiver, separator, inlined);
  }

  #sum(node: ts.Node, inlined: Inlined | undefined): Part[] | undefined {
    const operands = operandsOf(node);
    const constants = operands.map((operand) => typeof foldConstant(this.#codebase, operand));
    const firstNumber = constants.indexOf("number");
    const firstText = operands.findIndex(
      (operand, index) => constants[index] === "string" || ts.isTemplateExpression(operand),
    );
    if (firstNumber >= 0 && firstText < 0) return undefined;
    // In `page + 1 + ":rows"`, the sum before the first text is one value.
    if (firstNumber >= 0 && firstNumber < firstText && firstText > 1) {
      operands.splice(0, firstText, operands[firstText - 1]!.parent);
    }
    return operands.flatMap((operand, index) => this.#read(operand, inlined, index === 0));
  }

  /** Lists have `concat` too, so the first operand must be known for text. */
  #concatenated(operands: readonly ts.Node[], inlined: Inlined | undefined): Part[] | undefined {
    if (this.#codebase.constantString(operands[0]!) === undefined || operands.some(ts.isSpreadElement))
      return undefined;
    return operands.flatMap((operand, index) => this.#read(operand, inlined, index === 0));
  }

  #isFormat({ expression }: ts.CallExpression): boolean {
    const target = lastName(expression) === "format" ? this.#codebase.resolve(expression) : undefined;
    return /^(?:node:)?util$/.test(target?.package ?? "");
  }

  /** `util.format("user:%s", id)` */
  #formatted([format, ...values]: readonly ts.Node[], inlined: Inlined | undefined): Part[] | undefined {
    const literals = (format && this.#codebase.constantString(format))?.split(/%[sdi]/);
    if (literals?.length !== values.length + 1 || literals.join("").includes("%")) return undefined;
    return literals.flatMap((text, index) => [
      text,
      ...(values[index] ? this.#read(values[index], inlined, false) : []),
    ]);
  }

  #joined(list: ts.Node, separator: string, inlined: Inlined | undefined): Part[] | undefined {
    const items = this.#itemsOf(list, inlined);
    return items?.flatMap((item, index) => (index === 0 || item[0] === REST ? item : [separator, ...item]));
  }

  #itemsOf(list: ts.Node, inlined: Inlined | undefined): Part[][] | undefined {
    const node = awaited(list);
    const readAll = (items: readonly ts.Node[], within: Inlined | undefined): Part[][] =>
      items.flatMap((item, index) =>
        ts.isSpreadElement(item)
          ? (this.#itemsOf(item.expression, within) ?? [[describeValue(item)]])
          : [this.#read(item, within, index === 0)],
      );
    if (ts.isArrayLiteralExpression(node)) return readAll(node.elements, inlined);
    const call = asMethodCall(node);
    if (call?.method === "filter") return this.#itemsOf(call.receiver, inlined);
    if (call?.method === "map")
      return this.#itemsOf(call.receiver, inlined)?.map((item) => item.map(asUnknownText));
    if (call?.method === "concat") {
      const items = this.#itemsOf(call.receiver, inlined);
      return (
        items && [
          ...items,
          ...call.args.flatMap((more) => this.#itemsOf(more, inlined) ?? readAll([more], inlined)),
        ]
      );
    }

    const declaration = this.#codebase.resolve(node)?.node;
    if (!declaration || this.#expansions++ > MAX_EXPANSIONS) return undefined;
    if (ts.isParameter(declaration) && declaration.parent === inlined?.fn) {
      const args = argumentsFor(declaration, inlined.call.arguments);
      return declaration.dotDotDotToken
        ? readAll(args, inlined.outer)
        : args[0] && this.#itemsOf(args[0], inlined.outer);
    }
    const initializer = initializerOf(declaration, true);
    const items = initializer && this.#itemsOf(initializer, inlined);
    return items && writesTo(this.#codebase, declaration).length > 0 ? [...items, [REST]] : items;
  }

  /** `keyOf("user", id)` or `keyOf(["user", id])`, for a helper that joins what it is given, is where that key takes shape. */
  #joinedByHelper(node: ts.Node): Part[] | undefined {
    if (!ts.isCallExpression(node)) return undefined;
    const fn = this.#origins.functionOf(node.expression);
    const takesList =
      !!fn?.parameters.at(-1)?.dotDotDotToken || node.arguments.some(ts.isArrayLiteralExpression);
    const parts = takesList ? this.#inline(node, undefined) : undefined;
    const usesList = (part: Part): boolean =>
      typeof part !== "string" && !!ts.findAncestor(part.node, (above) => above === node);
    return parts?.some(usesList) ? parts : undefined;
  }

  #appendedTo(declaration: ts.Node): Part[] {
    if (!ts.isVariableDeclaration(declaration) || initializerOf(declaration, true)) return [];
    const appends = writesTo(this.#codebase, declaration).filter(({ how }) => how === "append");
    return appends.every((write) => isUnconditional(write, declaration))
      ? appends.flatMap(({ value }) => this.#read(value, undefined, false))
      : [REST];
  }

  #read(expression: ts.Node, inlined: Inlined | undefined, isLeading: boolean): Part[] {
    const node = awaited(expression);
    const built = this.#built(node, inlined);
    if (built) return built;
    const constant = foldConstant(this.#codebase, node) ?? this.#fieldConstant(node);
    if (constant !== undefined) {
      const isFixed =
        isNamedAsFixed(node) ||
        (isLeading && !/id$/i.test(lastName(node) ?? "")) ||
        /\W$/.test(`${constant}`);
      return [isFixed ? `${constant}` : describeValue(node)];
    }
    const expanded = this.#expansions++ <= MAX_EXPANSIONS && this.#expand(node, inlined, isLeading);
    return expanded || [describeValue(node)];
  }

  /** A `var`, a `let` or a field that is not `readonly`, but that nothing assigns again. */
  #fieldConstant(node: ts.Node): string | undefined {
    const field = this.#origins.declarationOf(node)?.node;
    if (!field || !(ts.isPropertyDeclaration(field) || ts.isVariableDeclaration(field)) || !field.initializer)
      return undefined;
    const text = this.#codebase.constantString(field.initializer);
    return text === undefined || writesTo(this.#codebase, field).length > 0 ? undefined : text;
  }

  #expand(node: ts.Node, inlined: Inlined | undefined, isLeading: boolean): Part[] | undefined {
    if (ts.isCallExpression(node)) return this.#inline(node, inlined);
    const declaration = this.#codebase.resolve(node)?.node;
    if (!declaration) return undefined;
    if (ts.isParameter(declaration) && declaration.parent === inlined?.fn && !declaration.dotDotDotToken) {
      const argument = argumentsFor(declaration, inlined.call.arguments)[0] ?? declaration.initializer;
      return argument && this.#read(argument, inlined.outer, isLeading);
    }
    const initializer = initializerOf(declaration, true);
    const parts = initializer && this.#built(initializer, inlined);
    return parts && hasText(parts) ? parts : undefined;
  }

  #inline(call: ts.CallExpression, outer: Inlined | undefined): Part[] | undefined {
    const fn = this.#origins.functionOf(call.expression);
    const [result, another] = fn ? returnedBy(fn) : [];
    const parts = fn && result && !another ? this.#built(awaited(result), { fn, call, outer }) : undefined;
    return parts && hasText(parts) ? parts : undefined;
  }
}
