import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

/** The other layers that each layer may import. All may import the core, and none the command line. */
const ALLOWED_IMPORTS = {
  lint: [],
  // For its defaults: the memory backend and the JSON encoder.
  store: ["backends", "encoders"],
  testing: ["store"],
  table: [],
  protoc: ["table"],
  backends: ["store"],
  encoders: ["store"],
  connect: ["store", "table", "backends"],
  cli: ["connect", "lint", "store", "table", "protoc", "backends", "encoders"],
};
const LAYERS = Object.keys(ALLOWED_IMPORTS);

const importOf = (layers) => `^(\\./|(\\.\\./)+)(${layers.join("|")})/`;

/** Forbids the files of one layer to import what matches `regex`. */
function forbidImports(files, regex, message) {
  return { files, rules: { "no-restricted-imports": ["error", { patterns: [{ regex, message }] }] } };
}

function keepImportDirection(layer) {
  const allowed = ALLOWED_IMPORTS[layer];
  const forbidden = LAYERS.filter((other) => other !== layer && !allowed.includes(other));
  const message = `${layer} may import only these layers: ${["core", ...allowed].join(", ")}.`;
  return forbidden.length ? forbidImports([`src/${layer}/**`], importOf(forbidden), message) : [];
}

export default defineConfig(
  globalIgnores(["dist", "build", "test/**/fixtures"]),
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      // The key format escapes control characters.
      "no-control-regex": "off",
      // `{}` is how the types say "not nullish" and "no entries".
      "@typescript-eslint/no-empty-object-type": "off",
    },
  },
  {
    files: ["src/**/*.ts"],
    extends: [tseslint.configs.recommendedTypeCheckedOnly],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "@typescript-eslint/ban-ts-comment": ["error", { "ts-ignore": "allow-with-description" }],
    },
  },
  {
    files: ["test/**", "types-test/**"],
    rules: { "@typescript-eslint/no-explicit-any": "off" },
  },
  forbidImports(
    ["src/index.ts", "src/core/**", "src/hash/**"],
    `^(?!\\.|type-fest$)|${importOf(LAYERS)}`,
    "The core imports no package, no Node API and no other layer.",
  ),
  LAYERS.map(keepImportDirection),
);
