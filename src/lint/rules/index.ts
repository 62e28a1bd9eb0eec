import type { Rule } from "./rule.js";

type RuleLoaders<Name extends string> = { [Each in Name]: () => Promise<{ default: Rule<Each> }> };

/** Makes the compiler check that each rule is listed under its own name. */
function listRules<Name extends string>(loaders: RuleLoaders<Name>): RuleLoaders<Name> {
  return loaders;
}

// Rules import ts-morph, and settings must be checked without it, so a rule is loaded only for a run.
const LOADERS = listRules({
  "invalid-template": () => import("./invalid-template.js"),
  "unknown-field": () => import("./unknown-field.js"),
  overlap: () => import("./overlap.js"),
  duplicate: () => import("./duplicate.js"),
  "key-changed": () => import("./key-changed.js"),
  "unreadable-schema": () => import("./unreadable-schema.js"),
  "suspicious-template": () => import("./suspicious-template.js"),
  "hand-written-key": () => import("./hand-written-key.js"),
  "schema-in-function": () => import("./schema-in-function.js"),
  "glued-placeholder": () => import("./glued-placeholder.js"),
  "unused-schema": () => import("./unused-schema.js"),
  "missing-ttl": () => import("./missing-ttl.js"),
  "outside-central-module": () => import("./outside-central-module.js"),
  "syntax-error": () => import("./syntax-error.js"),
});

function ruleNamesIn<Name extends string>(loaders: RuleLoaders<Name>): Name[] {
  return Object.keys(loaders) as Name[];
}

export const RULE_NAMES = ruleNamesIn(LOADERS);

// Taken from the names alone: `keyof typeof LOADERS` would bring ts-morph into the published types.
export type RuleName = (typeof RULE_NAMES)[number];

export function isRuleName(name: string): name is RuleName {
  return Object.hasOwn(LOADERS, name);
}

/** Every rule, in the order of the list. */
export function loadRules(): Promise<Rule<RuleName>[]> {
  return Promise.all(RULE_NAMES.map(async (name) => (await LOADERS[name]()).default));
}
