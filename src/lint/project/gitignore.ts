import { basename, dirname, join } from "node:path";
import ignore, { type Ignore } from "ignore";
import { ancestorsOf, isFile, readTextFile, statOf } from "../file-system.js";

interface Layer {
  readonly patterns: Ignore;
  /** From the folder of the ignore file to the current one: `""` or `"a/b/"`. */
  readonly route: string;
}

/** The ignore files that apply in one folder, outermost first. */
export type IgnoreRules = readonly Layer[];

const createPatterns = (): Ignore => ignore({ ignorecase: false, allowRelativePaths: true });

function layersOf(...paths: string[]): Layer[] {
  return paths
    .filter(isFile)
    .map((path) => ({ patterns: createPatterns().add(readTextFile(path)), route: "" }));
}

/** `name` is an entry of the folder, with a slash after it if it is a folder too. */
export function isIgnored(rules: IgnoreRules, name: string): boolean {
  for (const { patterns, route } of rules.toReversed()) {
    const { ignored, unignored } = patterns.test(route + name);
    if (ignored || unignored) return ignored;
  }
  return false;
}

/** The rules in `folder`, given those of its parent. */
export function enterFolder(rules: IgnoreRules, folder: string): IgnoreRules {
  const inherited = rules.map((layer) => {
    const route = `${layer.route}${basename(folder)}/`;
    if (!layer.patterns.ignores(route)) return { ...layer, route };
    // The user named this folder, or a nearer file lets it in. Its entries are judged by themselves.
    const exception = `!/${route.replace(/[\\*?[\]]/g, "\\$&")}`;
    return { patterns: createPatterns().add(layer.patterns).add(exception), route };
  });
  return [...inherited, ...layersOf(join(folder, ".gitignore"))];
}

/** The rules in `folder`, from the top of its repository down. Outside a repository, from `cwd` down. */
export function ignoreRulesIn(folder: string, cwd: string): IgnoreRules {
  const ancestors = ancestorsOf(folder);
  const top =
    ancestors.find((path) => statOf(join(path, ".git"))) ?? (ancestors.includes(cwd) ? cwd : folder);
  const rulesIn = (path: string): IgnoreRules =>
    path === top
      ? layersOf(join(top, ".git/info/exclude"), join(top, ".gitignore"))
      : enterFolder(rulesIn(dirname(path)), path);
  return rulesIn(folder);
}
