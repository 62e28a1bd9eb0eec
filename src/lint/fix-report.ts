export interface FixOptions {
  /** The module to declare schemas in. */
  readonly into: string | undefined;
  /** Whether to report the changes without making them. */
  readonly dryRun: boolean;
}

/** What there is to say about a place. The path is relative to the current folder. */
export interface Remark {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly message: string;
}

/** What `lint --fix` did. Its JSON output has this under `fix`. */
export interface FixReport {
  /** How many hand-written keys became calls of `build`. */
  readonly rewritten: number;
  /** Every file that was changed or made. */
  readonly files: readonly string[];
  /** How many schemas each module gained. */
  readonly declared: readonly { file: string; count: number }[];
  /** How many schemas that were already declared gained a use. */
  readonly reused: number;
  /** The keys that are still written by hand, each with the reason. */
  readonly left: readonly Remark[];
  /** The constants that lost their last use, each with its name. */
  readonly unused: readonly Remark[];
  /** The package.json files to add keyschema to. */
  readonly needsDependency: readonly string[];
  /** Only for a dry run. */
  readonly diff?: string;
}
