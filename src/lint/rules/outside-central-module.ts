import { resolve } from "node:path";
import picomatch from "picomatch";
import { UsageError } from "../../support/usage-error.js";
import { displayPath, isInside } from "../file-system.js";
import { defineRule } from "./rule.js";

export default defineRule({
  name: "outside-central-module",
  defaultSeverity: "off",
  description: "A schema declared outside the central files",
  severityFor({ central }, chosen) {
    if (central.length > 0) return chosen ?? "warning";
    if (chosen === undefined || chosen === "off") return "off";
    throw new UsageError("outside-central-module needs the files where schemas belong: give --central GLOB");
  },
  *check({ codebase, declarations, central, cwd }) {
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
  },
});
