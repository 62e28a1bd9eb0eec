import { createReadStream, statSync } from "node:fs";
import { isatty } from "node:tty";
import { auditKeys, type AuditReport } from "../../audit/audit.js";
import { readDump } from "../../audit/dump.js";
import { formatAuditText } from "../../audit/report.js";
import { formatJson } from "../../lint/reporters/json.js";
import { formatCount } from "../../lint/reporters/numbers.js";
import { findSchemas } from "../../lint/run.js";
import { UsageError } from "../../lint/usage-error.js";
import { choose } from "../arguments.js";
import { defineCommand, ExitStatus } from "../command.js";
import { withStore } from "../connection.js";
import { formatFlag, PATHS, projectFlag, sourceOptions } from "../shared-flags.js";
import { colors, withProgress } from "../terminal.js";

const FORMATS = { text: formatAuditText, json: formatJson };
const STANDARD_INPUT = "-";

/** Fails before the slow search for schemas, and does not leave the user waiting at a silent prompt. */
function checkDump(file: string | undefined): void {
  if (file === undefined && isatty(0))
    throw new UsageError("no keys to audit: pipe them in, or pass --keys FILE");
  if (file === undefined || file === STANDARD_INPUT) return;
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats) throw new UsageError(`--keys ${file} does not exist`);
  if (stats.isDirectory()) throw new UsageError(`--keys ${file} is a folder, not a file`);
}

function openDump(file = STANDARD_INPUT): AsyncIterable<Uint8Array> {
  return file === STANDARD_INPUT ? process.stdin : createReadStream(file);
}

function caveat(source: string, total: number, undecodableLines: number): string | undefined {
  if (!total) return `the ${source} holds no keys`;
  if (!undecodableLines) return undefined;
  const lines = formatCount(undecodableLines, "line");
  return `${lines} held bytes that are not UTF-8: unless those keys are binary, save the dump as UTF-8`;
}

export const audit = defineCommand({
  operands: PATHS,
  summary: "Count real keys by schema, and group those that match none by shape",
  flags: {
    keys: { value: "FILE", description: "Plain lines or redis-cli output (default: standard input)" },
    url: { value: "URL", description: "List the keys of this store instead, as in redis://localhost" },
    format: formatFlag(FORMATS),
    project: projectFlag,
  },
  async run(args) {
    const format = choose("format", args.flags.format.at(-1) ?? "text", FORMATS);
    const file = args.flags.keys.at(-1);
    const url = args.flags.url.at(-1);
    if (url === undefined) checkDump(file);
    else if (file !== undefined) throw new UsageError("pass --keys or --url, not both");

    const schemas = await withProgress("Finding schemas", () => findSchemas(sourceOptions(args)));
    let undecodableLines = 0;
    const count = (keys: AsyncIterable<string>): Promise<AuditReport> =>
      withProgress("Auditing", (update) =>
        auditKeys(keys, schemas, (total) => update(formatCount(total, "key"))),
      );
    const report = await (url === undefined
      ? count(readDump(openDump(file), () => undecodableLines++))
      : withStore(url, (store) => count(store.list())));
    const status = report.unmatched.length ? ExitStatus.findings : ExitStatus.clean;
    return {
      status,
      output: format(report, { colors }),
      notice: caveat(url === undefined ? "dump" : "store", report.total, undecodableLines),
    };
  },
});
