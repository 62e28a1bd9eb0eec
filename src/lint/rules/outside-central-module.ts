import { resolve } from "node:path";
import picomatch from "picomatch";
import { displayPath, isInside } from "../project/file-system.js";
import type { Rule } from "./rule.js";

export const outsideCentralModule: Rule = function* ({ codebase, declarations, settings: { central, cwd } }) {
  const relative = (path: string): string => displayPath(cwd, resolve(cwd, path));
  const matchesGlob = picomatch(central.map(relative), { dot: true });
  // A plain path counts too, even one such as `app/(shop)/[id]` that reads as a glob.
  const isCentral = (path: string): boolean =>
    matchesGlob(relative(path)) || central.some((entry) => isInside(resolve(cwd, entry), path));

  for (const { name, call } of declarations) {
    const file = codebase.fileOf(call);
    if (isCentral(file.path) || file.isGenerated) continue;
    yield { node: call, message: `${name} is declared outside ${central.join(", ")}: move it there` };
  }
};
