import { ts } from "ts-morph";
import type { Codebase } from "../source/codebase.js";
import { libraryName } from "./library.js";

const OUTCOME = "so the schemas that it declares are not listed, locked or compared with others";

function handedOnBy(codebase: Codebase, call: ts.CallExpression): { node: ts.Node; message: string }[] {
  const { expression: callee } = call;
  const receiver = ts.isPropertyAccessExpression(callee) ? [callee.expression] : [];
  return [...receiver, ...call.arguments].flatMap((node) => {
    if (ts.isCallExpression(node) && /^import\(\s*.keyschema.\s*\)$/.test(node.getText())) {
      const mayDeclare = /\b(?:schema|dynamicSchema)\b/.test(call.getText());
      return mayDeclare ? { node, message: `keyschema is imported without await, ${OUTCOME}` } : [];
    }
    const name = libraryName(codebase, node);
    const declares = name === "schema" || name === "dynamicSchema";
    return declares ? { node, message: `${name} is not called directly, ${OUTCOME}` } : [];
  });
}

/** Where the function that declares schemas goes out of sight, as in `templates.map(dynamicSchema)`. */
export function handedOn(codebase: Codebase): { node: ts.Node; message: string }[] {
  return codebase.files
    .filter(({ text }) => text.includes("keyschema"))
    .flatMap(({ calls }) => calls.flatMap((call) => handedOnBy(codebase, call)));
}
