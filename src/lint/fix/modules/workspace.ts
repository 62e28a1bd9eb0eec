import { displayPath } from "../../file-system.js";
import { memoize } from "../../memoize.js";
import type { CodeFile } from "../../source/code-file.js";
import type { Codebase } from "../../source/codebase.js";
import { styleOf } from "../style.js";
import { ImportGraph } from "./import-graph.js";
import { Surroundings } from "./surroundings.js";

/** The project as the fix sees it. */
export class Workspace extends Surroundings {
  readonly graph: ImportGraph;
  /** Every source file, linted or not, by its path. */
  readonly files: ReadonlyMap<string, CodeFile>;
  readonly styleOf = memoize(styleOf);
  /** Every word of a file, so that a new name is neither taken nor hidden anywhere in it. */
  readonly wordsIn = memoize(
    (file: CodeFile): ReadonlySet<string> => new Set(file.text.split(/[^\p{IDC}$]+/u)),
  );

  constructor(
    readonly codebase: Codebase,
    cwd: string,
    project: string | undefined,
  ) {
    super(cwd, project);
    this.graph = new ImportGraph(codebase);
    this.files = new Map([...codebase.files, ...codebase.otherFiles].map((file) => [file.path, file]));
  }

  /** The source files of a package, or with `undefined` those that are in none. */
  readonly filesOfPackage = memoize((folder: string | undefined) =>
    [...this.files.values()].filter(({ path }) => this.packageOf(path)?.folder === folder),
  );

  shown(path: string): string {
    return displayPath(this.cwd, path);
  }
}
