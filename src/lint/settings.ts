import { join } from "node:path";
import { isFile, isRecord, parseJsonObject, readText } from "./project/file-system.js";
import { DEFAULT_SEVERITIES, type LintOptions } from "./report.js";
import { UsageError } from "./usage-error.js";

/** What may stand under `"keyschema"` in package.json. */
export interface Settings extends Omit<LintOptions, "cwd"> {
  format?: string;
  maxWarnings?: number;
}

/** Returns the value in its normal form. `subject` is how a message refers to it. */
type Check = (value: unknown, subject: string) => unknown;

function refuse(subject: string, expected: string, value: unknown): never {
  throw new UsageError(`${subject} must be ${expected}, not ${JSON.stringify(value)}`);
}

const isText = (value: unknown): value is string => typeof value === "string" && value !== "";

const text: Check = (value, subject) => (isText(value) ? value : refuse(subject, "a string", value));

const texts: Check = (value, subject) => {
  const list: unknown[] = [value].flat();
  return list.every(isText) ? list : refuse(subject, "a string or a list of strings", value);
};

const count: Check = (value, subject) =>
  Number.isInteger(value) && Number(value) >= 0 ? value : refuse(subject, "a whole number from 0", value);

const rules: Check = (value, subject) => {
  if (!isRecord(value)) refuse(subject, "an object of severities by rule", value);
  const entries = Object.entries(value).filter(([, severity]) => severity !== undefined);
  for (const [name, severity] of entries) {
    if (!Object.hasOwn(DEFAULT_SEVERITIES, name)) {
      const known = Object.keys(DEFAULT_SEVERITIES).join(", ");
      throw new UsageError(`${subject} has no rule ${JSON.stringify(name)}: use ${known}`);
    }
    if (severity !== "off" && severity !== "warning" && severity !== "error") {
      refuse(`${subject}.${name}`, '"off", "warning" or "error"', severity);
    }
  }
  return Object.fromEntries(entries);
};

const SHARED_CHECKS = { paths: texts, project: text, rules, central: texts };

function checked(given: unknown, checks: Record<string, Check>, subject: string): object {
  if (!isRecord(given)) refuse(subject, "an object", given);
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

export function readSettings(cwd: string): Settings {
  const path = join(cwd, "package.json");
  const { keyschema = {} } = isFile(path) ? parseJsonObject(readText(path), "package.json") : {};
  return checked(
    keyschema,
    { ...SHARED_CHECKS, format: text, maxWarnings: count },
    "package.json: keyschema",
  );
}

/** The options over the settings of package.json, rule by rule. */
export function withSettings(given: LintOptions): LintOptions {
  const options: LintOptions = checked(given, { ...SHARED_CHECKS, cwd: text }, "options");
  const settings = readSettings(options.cwd ?? ".");
  const paths = options.paths?.length ? options.paths : (settings.paths ?? []);
  return { ...settings, ...options, paths, rules: { ...settings.rules, ...options.rules } };
}
