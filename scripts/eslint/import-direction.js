// An ESLint rule that keeps the imports of src pointing one way, as `layers.js` lays them out.
import { dirname, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { LAYERS } from "./layers.js";

const SRC = fileURLToPath(new URL("../../src", import.meta.url));

/** A module's layer, the part of the layer that it is in, and that part's index in `order`, or -1. */
function placeOf(file) {
  const [layer, first, second] = relative(SRC, file)
    .replace(/\.[jt]s$/, "")
    .split(/[\\/]/);
  const order = LAYERS[layer]?.order ?? [];
  if (order.includes(`${first}/*`))
    return { layer, part: `${first}/${second}`, rank: order.indexOf(`${first}/*`) };
  const part = second !== undefined || order.includes(first) ? first : ".";
  return { layer, part, rank: order.indexOf(part) };
}

/** Why `file` may not import `specifier`, or `undefined` if it may. */
function objectionTo(file, specifier) {
  const from = placeOf(file);
  // src/index.ts lists the core's public names.
  const isCore = from.layer === "core" || from.layer === "index";
  if (!specifier.startsWith(".")) {
    const isPortable = isCore || from.layer === "kinds";
    return isPortable && specifier !== "type-fest"
      ? "The core and the kinds import no package and no Node API."
      : undefined;
  }

  const to = placeOf(resolve(dirname(file), specifier));
  if (from.layer === "index")
    return to.layer === "core" ? undefined : "keyschema itself loads only the core.";
  if (from.rank < 0) return "This folder is not in scripts/eslint/layers.js: give it a place there.";
  if (to.layer !== from.layer) {
    const { uses } = LAYERS[from.layer];
    if (!uses.includes(to.layer))
      return `${from.layer} may import ${uses.join(", ") || "no other layer"}, and not ${to.layer}.`;
    return to.layer === "core" && to.part !== "internal"
      ? "Reach the core through core/internal.js."
      : undefined;
  }
  if (to.part === from.part || to.rank < from.rank) return undefined;
  return `${from.layer}/${from.part} may not import ${to.layer}/${to.part}, which is not below it in scripts/eslint/layers.js.`;
}

export const importDirection = {
  meta: { type: "problem", schema: [] },
  create(context) {
    function check({ source }) {
      const message = typeof source?.value === "string" && objectionTo(context.filename, source.value);
      if (message) context.report({ node: source, message });
    }
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      TSImportType: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};
