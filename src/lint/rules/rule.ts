import type { ts } from "ts-morph";
import type { KeySettings } from "../keys/find-keys.js";
import type { Project } from "../project/open.js";
import type { Inventory } from "../schemas/model.js";
import type { RuleLevel } from "../severity.js";
import type { Place } from "../source/place.js";

/** The options that rules read. */
export interface RuleOptions extends KeySettings {
  /** Globs of the files where schemas belong. */
  readonly central: readonly string[];
}

export type RuleContext = Project & Inventory & RuleOptions;

export type RuleFinding = ({ node: ts.Node } | { place: Place }) & {
  message: string;
  template?: string;
  example?: string;
  /** For a lesser case of a rule, which never fails a run. */
  severity?: "warning";
};

export interface Rule<Name extends string = string> {
  readonly name: Name;
  readonly defaultSeverity: RuleLevel;
  /** What the rule reports, in a few words. SARIF viewers show it. */
  readonly description: string;
  /** For a rule whose severity depends on the options. `chosen` is the one that the user set, if any. */
  severityFor?(options: RuleOptions, chosen: RuleLevel | undefined): RuleLevel;
  /** Findings outside the linted files, and those silenced by a comment, are dropped afterwards. */
  check(context: RuleContext): Iterable<RuleFinding>;
}

/** Keeps the name as a literal type, from which the public union of rule names is made. */
export function defineRule<Name extends string>(rule: Rule<Name>): Rule<Name> {
  return rule;
}
