import { join } from "node:path";
import { UsageError } from "../support/usage-error.js";
import { isFile, isRecord, parseJsonObject, readTextFile } from "./file-system.js";
import type { LintOptions } from "./report.js";
import { isRuleName, RULE_NAMES } from "./rules/index.js";
import { isRuleLevel } from "./severity.js";

/** What may stand under `"keyschema"` in package.json. */
export interface PackageSettings extends Omit<LintOptions, "cwd"> {
  format?: string;
  maxWarnings?: number;
}

/** Returns the value in its normal form. `subject` is how a message refers to it. */
type SettingCheck = (value: unknown, subject: string) => unknown;

function refuseSetting(subject: string, expected: string, value: unknown): never {
  throw new UsageError(`${subject} must be ${expected}, not ${JSON.stringify(value)}`);
}

const isText = (value: unknown): value is string => typeof value === "string" && value !== "";

const text: SettingCheck = (value, subject) =>
  isText(value) ? value : refuseSetting(subject, "a string", value);

const texts: SettingCheck = (value, subject) => {
  const list: unknown[] = [value].flat();
  return list.every(isText) ? list : refuseSetting(subject, "a string or a list of strings", value);
};

const count: SettingCheck = (value, subject) =>
  Number.isInteger(value) && Number(value) >= 0
    ? value
    : refuseSetting(subject, "a whole number from 0", value);

const yesOrNo: SettingCheck = (value, subject) =>
  typeof value === "boolean" ? value : refuseSetting(subject, "true or false", value);

const NAME = /^[$_#\p{ID_Start}][$\p{ID_Continue}]*$/u;

const names: SettingCheck = (value, subject) => {
  const list = texts(value, subject) as string[];
  const wrong = list.find((name) => !NAME.test(name));
  return wrong === undefined
    ? list
    : refuseSetting(
        `each of ${subject}`,
        'the name of a variable, a property or a type, such as "db"',
        wrong,
      );
};

const rules: SettingCheck = (value, subject) => {
  if (!isRecord(value)) refuseSetting(subject, "an object of severities by rule", value);
  const entries = Object.entries(value).filter(([, severity]) => severity !== undefined);
  for (const [name, severity] of entries) {
    if (!isRuleName(name)) {
      const known = RULE_NAMES.join(", ");
      throw new UsageError(`${subject} has no rule ${JSON.stringify(name)}: use ${known}`);
    }
    if (!isRuleLevel(severity)) {
      refuseSetting(`${subject}.${name}`, '"off", "warning" or "error"', severity);
    }
  }
  return Object.fromEntries(entries);
};

const SHARED_CHECKS = {
  paths: texts,
  project: text,
  rules,
  central: texts,
  clients: names,
  notClients: names,
  tests: yesOrNo,
};

function checkSettings(given: unknown, checks: Record<string, SettingCheck>, subject: string): object {
  if (!isRecord(given)) refuseSetting(subject, "an object", given);
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  return Object.fromEntries(
    entries.map(([name, value]) => {
      if (Object.hasOwn(checks, name)) return [name, checks[name]!(value, `${subject}.${name}`)];
      throw new UsageError(
        `${subject} has no setting ${JSON.stringify(name)}: use ${Object.keys(checks).join(", ")}`,
      );
    }),
  );
}

export function readSettings(cwd: string): PackageSettings {
  const path = join(cwd, "package.json");
  const { keyschema = {} } = isFile(path) ? parseJsonObject(readTextFile(path), "package.json") : {};
  return checkSettings(
    keyschema,
    { ...SHARED_CHECKS, format: text, maxWarnings: count },
    "package.json: keyschema",
  );
}

/** Merges the options with the settings in package.json. An option wins, and `rules` are merged one by one. */
export function withSettings(given: LintOptions): LintOptions {
  const options: LintOptions = checkSettings(given, { ...SHARED_CHECKS, cwd: text }, "options");
  const settings = readSettings(options.cwd ?? ".");
  const paths = options.paths?.length ? options.paths : (settings.paths ?? []);
  const merged = { ...settings, ...options, paths, rules: { ...settings.rules, ...options.rules } };
  const disputed = merged.clients?.find((name) => merged.notClients?.includes(name));
  if (disputed) throw new UsageError(`${JSON.stringify(disputed)} is in both clients and notClients`);
  return merged;
}
