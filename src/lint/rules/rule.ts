import type { ts } from "ts-morph";
import type { Declaration, FoundSchema, Keyspace } from "../schemas/model.js";
import type { Codebase } from "../source/codebase.js";

export interface RuleSettings {
  /** Absolute. */
  readonly cwd: string;
  readonly central: readonly string[];
  /** Whether an absolute path, which may no longer exist, is among those being linted. */
  readonly covers: (path: string) => boolean;
  readonly isEntryPoint: (path: string) => boolean;
}

export interface RuleContext {
  readonly codebase: Codebase;
  /** The schemas of the linted files whose keys are known, in the order of the source. */
  readonly schemas: readonly FoundSchema[];
  /** Those of the rest of the project, when only part of it is linted. */
  readonly otherSchemas: readonly FoundSchema[];
  /** Every declaration in the linted files, valid or not. */
  readonly declarations: readonly Declaration[];
  readonly keyspaces: readonly Keyspace[];
  readonly settings: RuleSettings;
}

/** A place that is no node. The path is absolute, and positions count from 1. */
export interface Place {
  readonly path: string;
  readonly line: number;
  readonly column: number;
}

export type RuleFinding = ({ node: ts.Node } | { place: Place }) & {
  message: string;
  template?: string;
  example?: string;
};

/** Findings outside the linted files, and those silenced by a comment, are dropped afterwards. */
export type Rule = (context: RuleContext) => Iterable<RuleFinding>;
