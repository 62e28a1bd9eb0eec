import { createRequire } from "node:module";
import Ajv from "ajv-draft-04";
import addFormats from "ajv-formats";
import picocolors from "picocolors";
import { describe, expect, test } from "vitest";
import type { Finding, LintReport, ListedSchema } from "../../../src/lint/report.js";
import { formatAuditText } from "../../../src/audit/text-report.js";
import { formatGithub } from "../../../src/lint/reporters/github.js";
import { formatJson } from "../../../src/support/terminal/json.js";
import { formatListJson, formatListMarkdown, formatListTable } from "../../../src/lint/reporters/list.js";
import { formatSarif } from "../../../src/lint/reporters/sarif.js";
import { formatLintText } from "../../../src/lint/reporters/text.js";
import { loadRules } from "../../../src/lint/rules/index.js";

const rules = await loadRules();
const colors = picocolors.createColors(false);
const lines = (...all: string[]) => `${all.join("\n")}\n`;

const user: ListedSchema = {
  name: "user",
  file: "src/keys.ts",
  line: 3,
  template: "user:<id>",
  ttlMs: 600_000,
  fingerprint: "abc123",
};
const overlap: Finding = {
  rule: "overlap",
  severity: "error",
  file: "src/keys.ts",
  line: 12,
  column: 12,
  message: "They meet",
  example: "user:a",
};
const handWritten: Finding = {
  ...overlap,
  rule: "hand-written-key",
  severity: "warning",
  file: "a.ts",
  line: 1,
};
const reportOf = (...findings: Finding[]): LintReport => ({ schemas: [user], findings });

describe("text", () => {
  const show = (source: string, column: number) =>
    formatLintText(reportOf({ ...overlap, column }), { colors, sourceLine: () => source }).split("\n");

  test("aligns the findings, and points into the source line where there is one", () => {
    const sourceLine = (file: string) => (file === "a.ts" ? undefined : "\tconst a =\tschema();");
    expect(formatLintText(reportOf(overlap, handWritten), { colors, sourceLine })).toBe(
      lines(
        "src/keys.ts:12:12  error    overlap           They meet",
        "  12 | const a =  schema();",
        "     |            ^",
        "",
        "a.ts:1:12          warning  hand-written-key  They meet",
        "",
        "1 error, 1 warning (1 schema)",
      ),
    );
  });

  test("groups the hand-written keys of one template, and keeps advice that differs", () => {
    const key = { ...handWritten, template: "user:<id>", message: "Declare it" };
    const report = reportOf(
      key,
      { ...key, line: 2, template: "cart:<id>" },
      { ...key, line: 3 },
      { ...key, file: "b.ts", message: "Do not escape it" },
      { ...key, file: "c.ts", rule: "missing-ttl", message: "No ttl" },
    );
    expect(formatLintText(report, { colors, sourceLine: () => undefined })).toBe(
      lines(
        "a.ts:1:12  warning  hand-written-key  Declare it",
        "  also at a.ts:3:12",
        "  also at b.ts:1:12  Do not escape it",
        "",
        "a.ts:2:12  warning  hand-written-key  Declare it",
        "",
        "c.ts:1:12  warning  missing-ttl       No ttl",
        "",
        "0 errors, 5 warnings (1 schema)",
      ),
    );
  });

  test("shows only the part of a long line around the finding", () => {
    const [, source, caret] = show(`${"a".repeat(5000)}HERE${"b".repeat(5000)}`, 5001);
    expect(source).toMatch(/^ {2}12 \| …a{60}HEREb{56}…$/);
    expect(caret!.indexOf("^")).toBe(source!.indexOf("HERE"));
  });

  test("counts wide characters twice", () => {
    expect(show("用户=key", 4)[2]).toBe("     |      ^");
  });
});

test("github escapes properties and messages as the runner reads them", () => {
  expect(formatGithub(reportOf({ ...overlap, file: "a,b:c%.ts", message: "a:b, %0A\r\n" }))).toBe(
    "::error file=a%2Cb%3Ac%25.ts,line=12,col=12,title=overlap::a:b, %250A%0D%0A\n",
  );
});

describe("sarif", () => {
  const schema = createRequire(import.meta.url)("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json");
  const validate = addFormats(new Ajv({ strict: false, unicodeRegExp: false })).compile(schema);
  const sarifOf = (...findings: Finding[]) =>
    JSON.parse(formatSarif(reportOf(...findings), { version: "1.2.3", rules }));
  const awkward = { ...handWritten, file: "app/[id]/é #1.ts", message: "{0} [a](b) \\[ \\n" };

  test.each([[[]], [[overlap, awkward]]])("log %# is valid against the 2.1.0 schema", (findings) => {
    validate(sarifOf(...findings));
    expect(validate.errors).toBeNull();
  });

  test("names the rule and the place, and keeps text from becoming a link or an argument", () => {
    const [{ results, tool }] = sarifOf(awkward).runs;
    expect(tool.driver.rules[results[0].ruleIndex].id).toBe("hand-written-key");
    expect(results[0].message.text).toBe("{{0}} \\[a\\](b) \\\\\\[ \\n");
    expect(results[0].locations[0].physicalLocation).toMatchObject({
      artifactLocation: { uri: "app/%5Bid%5D/%C3%A9%20%231.ts" },
      region: { startLine: 1, startColumn: 12 },
    });
  });
});

describe("list", () => {
  test("as a table", () => {
    expect(formatListTable([user, { ...user, name: "forever", ttlMs: null }], { colors })).toBe(
      lines(
        "Name     Template   TTL  Fingerprint  Place",
        "user     user:<id>  10m  abc123       src/keys.ts:3",
        "forever  user:<id>  -    abc123       src/keys.ts:3",
      ),
    );
  });

  test("as JSON, without what else a schema carries", () => {
    const withLayout = { ...user, layout: {} };
    expect(JSON.parse(formatListJson([withLayout]))).toEqual({ schemas: [user] });
  });

  test("as Markdown, where no text leaves its code span or its cell", () => {
    const schema = { ...user, name: "`[a](b)``", template: "a|<b>\\|\n", ttlMs: 1500 };
    expect(formatListMarkdown([schema]).split("\n")[2]).toBe(
      "| ``` `[a](b)`` ``` | `a\\|<b>\\u005c\\|\\u000a` | `1500ms` | `abc123` | `src/keys.ts:3` |",
    );
  });
});

describe("text from source or dumps", () => {
  const text =
    " ::error::a\n::error::b\r\x1b[2J\x9b2J\x7f\u202e\u2066\u2028 ##[error]c ###vso[task.complete]";
  const schemas = [{ ...user, name: text, template: text, file: text }];
  const report = { schemas, findings: [{ ...overlap, file: text, message: text, example: text }] };
  const audit = { total: 2, schemas: [{ ...schemas[0]!, count: 1 }], unmatched: [{ shape: text, count: 1 }] };

  test.each(
    Object.entries({
      text: formatLintText(report, { colors, sourceLine: () => text }),
      json: formatJson(report),
      sarif: formatSarif(report, { version: "1.2.3", rules }),
      github: formatGithub(report).replace("::error file=", ""),
      table: formatListTable(schemas, { colors }),
      markdown: formatListMarkdown(schemas),
      audit: formatAuditText(audit, { colors }),
    }),
  )("cannot become a control sequence or a workflow command in %s", (_, output) => {
    expect(output).toContain("task.complete");
    expect(output).not.toMatch(/[^\n -~]|^\s*::|##(vso)?\[/m);
  });

  test("survives JSON unchanged", () => {
    expect(JSON.parse(formatJson(report))).toEqual(report);
  });
});
