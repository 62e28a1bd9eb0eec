import { ts } from "ts-morph";
import type { Edit } from "../edits.js";
import { quoted, type Style } from "../style.js";
import { constAssertionOn } from "./key-type.js";
import type { Argument, ReadKey } from "./read-key.js";

export interface BuildCall {
  /** Such as `cartKey` or `keys.cart`. */
  readonly schema: string;
  /** The property for each argument, or `undefined` for a schema that takes one bare value. */
  readonly fields: readonly string[] | undefined;
  readonly cast: string | undefined;
}

/** The text to put before and after a value, so that it becomes the text that the old code made of it. */
function conversionOf({ node, conversion }: Argument, style: Style): [string, string] {
  const empty = quoted("", style);
  if (!node || conversion === "none") return ["", ""];
  if (conversion === "template") return ["`${", "}`"];
  if (conversion === "plus") return ts.isBinaryExpression(node) ? [`${empty} + (`, ")"] : [`${empty} + `, ""];
  // The compiler refuses `??` after an expression that cannot be nullish.
  const mayBeNullish =
    ts.isIdentifier(node) || ts.isPropertyAccessExpression(node) || ts.isCallExpression(node);
  return mayBeNullish ? ["`${", ` ?? ${empty}}\``] : ["[", "].join()"];
}

function castOf(replaced: ts.Node, cast: string | undefined, style: Style): [string, string] {
  if (cast === undefined) return ["", ""];
  if (!style.isTypeScript) return [`/** @type {${cast}} */ (`, ")"];
  const { parent } = replaced;
  const bindsTighter = ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent);
  return bindsTighter ? ["(", ` as ${cast})`] : ["", ` as ${cast}`];
}

/** Replaces only the text between the values, so that a key inside one of them can be rewritten too. */
export function buildCallEdits(
  { node, args }: ReadKey,
  { schema, fields, cast }: BuildCall,
  style: Style,
): Edit[] {
  const replaced = constAssertionOn(node) ?? node;
  const [openCast, closeCast] = castOf(replaced, cast, style);
  const edits: Edit[] = [];
  let start = replaced.getStart();
  // As in return`user:${id}`
  const followsWord = /[\w$]/.test(node.getSourceFile().text[start - 1] ?? "");
  let text = `${followsWord ? " " : ""}${openCast}${schema}.build(${fields ? "{ " : ""}`;

  args.forEach((argument, index) => {
    const [open, close] = conversionOf(argument, style);
    const field = fields?.[index];
    const isShorthand = !open && field === argument.node?.getText();
    text += (index ? ", " : "") + (field === undefined || isShorthand ? "" : `${field}: `) + open;
    if (!argument.node) {
      text += quoted(argument.text!, style);
      return;
    }
    edits.push({ start, end: argument.node.getStart(), text });
    start = argument.node.end;
    text = close;
  });
  return [...edits, { start, end: replaced.end, text: `${text}${fields ? " }" : ""})${closeCast}` }];
}
