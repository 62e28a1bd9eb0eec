import { formatJson } from "../../support/terminal/json.js";
import type { Finding, LintReport } from "../report.js";
import { RULE_NAMES } from "../rules/index.js";
import type { Rule } from "../rules/rule.js";

export interface SarifOptions {
  /** The linter's version. */
  version: string;
  /** As `loadRules` gives them: a result refers to its rule by index. */
  rules: readonly Rule[];
}

function describeRule({ name, description, defaultSeverity: level }: Rule): object {
  return {
    id: name,
    shortDescription: { text: description },
    defaultConfiguration: level === "off" ? { enabled: false } : { level },
  };
}

/** Even in plain text, SARIF reads `{0}` as an argument and `[text](target)` as a link. */
function escapeSarifText(text: string): string {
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
    message: { text: escapeSarifText(message) },
    locations: [{ physicalLocation }],
    properties: { template, example },
  };
}

/** A SARIF 2.1.0 log. */
export function formatSarif({ findings }: LintReport, { version, rules }: SarifOptions): string {
  const run = {
    tool: { driver: { name: "keyschema", version, rules: rules.map(describeRule) } },
    columnKind: "utf16CodeUnits",
    results: findings.map(describeFinding),
  };
  return formatJson({
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [run],
  });
}
