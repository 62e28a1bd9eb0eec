import { expect, test } from "vitest";
import { openProject } from "../../../src/lint/project/open.js";
import { createProject } from "../project.js";

test("the checker knows the project's aliases, the standard library and what is installed", () => {
  const cwd = createProject({
    "tsconfig.json": { compilerOptions: { paths: { "@/*": ["./lib/*"] } } },
    "lib/user.ts": "export const user = { id: 1, tags: ['a'] };",
    "lib/old.js": "exports.name = 'a'.trim();",
    "node_modules/installed/index.d.ts": "export declare const on: boolean;",
    "app.ts": `
      import { user } from "@/user";
      import { name } from "./lib/old";
      import { on } from "installed";
      import { gone } from "missing";
      show(user.id, user.tags[0], new Date(), name, on, gone);`,
  });
  const { codebase } = openProject({ cwd });
  const { checker } = codebase;
  const types = codebase.files[0]!.calls[0]!.arguments.map((node) =>
    checker.typeToString(checker.getTypeAtLocation(node)),
  );
  expect(types).toEqual(["number", "string | undefined", "Date", "string", "boolean", "any"]);
});
