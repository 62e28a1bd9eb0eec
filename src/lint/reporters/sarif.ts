import { DEFAULT_SEVERITIES, type Finding, type LintReport, type RuleName } from "../report.js";
import { formatJson } from "./json.js";

const DESCRIPTIONS: Record<RuleName, string> = {
  "invalid-template": "A template that the run time would refuse",
  "unknown-field": "A placeholder that names no field",
  overlap: "Two schemas that can build the same key",
  duplicate: "One template declared twice",
  "key-changed": "A locked schema that is gone or now builds other keys",
  "hand-written-key": "A key assembled by hand",
  "schema-in-function": "A constant schema declared again on every call",
  "glued-placeholder": "A placeholder directly after a letter or digit",
  "unused-schema": "A schema that nothing refers to",
  "missing-ttl": "A schema with no TTL",
  "outside-central-module": "A schema declared outside the central files",
  "syntax-error": "A file that could not be parsed",
};

const RULE_NAMES = Object.keys(DESCRIPTIONS) as RuleName[];

function describeRule(id: RuleName): object {
  const level = DEFAULT_SEVERITIES[id];
  return {
    id,
    shortDescription: { text: DESCRIPTIONS[id] },
    defaultConfiguration: level === "off" ? { enabled: false } : { level },
  };
}

/** Even in plain text, SARIF reads `{0}` as an argument and `[text](target)` as a link. */
function escapeMessage(text: string): string {
  return text.replace(/[{}]/g, "$&$&").replace(/\\+[[\]]?|[[\]]/g, (run) => {
    return run.endsWith("\\") ? run : run.replace(/./g, "\\$&");
  });
}

function describeFinding({
  rule,
  severity,
  file,
  line,
  column,
  message,
  template,
  example,
}: Finding): object {
  const uri = file.split("/").map(encodeURIComponent).join("/");
  const physicalLocation = {
    artifactLocation: { uri, uriBaseId: "%SRCROOT%" },
    region: { startLine: line, startColumn: column },
  };
  return {
    ruleId: rule,
    ruleIndex: RULE_NAMES.indexOf(rule),
    level: severity,
    message: { text: escapeMessage(message) },
    locations: [{ physicalLocation }],
    properties: { template, example },
  };
}

/** A SARIF 2.1.0 log. `version` is the linter's. */
export function formatSarif({ findings }: LintReport, { version }: { version: string }): string {
  const run = {
    tool: { driver: { name: "keyschema", version, rules: RULE_NAMES.map(describeRule) } },
    columnKind: "utf16CodeUnits",
    results: findings.map(describeFinding),
  };
  return formatJson({
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [run],
  });
}
