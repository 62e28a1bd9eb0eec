import { createReadStream, statSync } from "node:fs";
import { isatty } from "node:tty";
import { auditKeys, type AuditReport } from "../../audit/audit.js";
import { readDump } from "../../audit/dump.js";
import { auditCaveat, formatAuditText } from "../../audit/text-report.js";
import { findSchemas } from "../../lint/run.js";
import { formatJson } from "../../support/terminal/json.js";
import { formatCount } from "../../support/terminal/numbers.js";
import { UsageError } from "../../support/usage-error.js";
import { choose } from "../arguments.js";
import { defineCommand, ExitStatus } from "../command.js";
import { withStore } from "../connection.js";
import { formatFlag, PATHS, projectFlag, sourceOptions } from "../flags.js";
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

export const auditCommand = defineCommand({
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

    const omissions: string[] = [];
    const schemas = await withProgress("Finding schemas", () =>
      findSchemas(sourceOptions(args), (line) => omissions.push(line)),
    );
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
      notice: [
        ...omissions,
        auditCaveat(url === undefined ? "dump" : "store", report.total, undecodableLines),
      ],
    };
  },
});
