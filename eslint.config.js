import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";
import { importDirection } from "./scripts/eslint/import-direction.js";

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
    plugins: { keyschema: { rules: { "import-direction": importDirection } } },
    rules: {
      "keyschema/import-direction": "error",
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "@typescript-eslint/ban-ts-comment": ["error", { "ts-ignore": "allow-with-description" }],
    },
  },
  {
    files: ["test/**", "types-test/**"],
    rules: { "@typescript-eslint/no-explicit-any": "off" },
  },
);
