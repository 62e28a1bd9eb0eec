import { createReadStream, statSync } from "node:fs";
import { isatty } from "node:tty";
import { Audit } from "../../audit/audit.js";
import { caveatsOf } from "../../audit/caveats.js";
import { DUMP_FORMATS, readDump } from "../../audit/dump.js";
import { formatAuditJson } from "../../audit/json-report.js";
import { formatAuditPage } from "../../audit/page/page.js";
import { auditRedis } from "../../audit/redis/audit-redis.js";
import type { AuditReport } from "../../audit/report.js";
import { formatAuditText } from "../../audit/text-report.js";
import { findSchemas } from "../../lint/run.js";
import { formatCount } from "../../support/terminal/numbers.js";
import { UsageError } from "../../support/usage-error.js";
import { choose, chooseName } from "../arguments.js";
import { defineCommand, ExitStatus, type ParsedArguments } from "../command.js";
import { isRedisUrl, withRedisNodes, withStore } from "../connection.js";
import { formatFlag, PATHS, projectFlag, sourceOptions } from "../flags.js";
import { colors, isOutputTerminal, withProgress } from "../terminal.js";

const FORMATS = { text: formatAuditText, json: formatAuditJson, html: formatAuditPage };
const STANDARD_INPUT = "-";
const KEYS_PER_PROGRESS_REPORT = 10_000;

const FLAGS = {
  keys: { value: "FILE", description: "The dump of keys to read (default: standard input)" },
  input: {
    value: "FORMAT",
    description: `The dump's format: ${DUMP_FORMATS.join(", ")} (default: detected)`,
  },
  column: { value: "NAME", description: "The CSV column or JSON field that holds the keys" },
  url: { value: "URL", description: "List the keys of this store instead, as in redis://localhost" },
  inspect: { description: "Also ask Redis for each key's memory, type and TTL" },
  sample: { value: "N", description: "Inspect about N keys, and estimate the rest" },
  rate: { value: "N", description: "Send Redis at most N commands a second" },
  prefix: { value: "TEXT", description: "Audit only the keys with this prefix, and strip it; repeatable" },
  format: formatFlag(FORMATS),
  project: projectFlag,
};

type Flags = ParsedArguments<keyof typeof FLAGS>["flags"];

/** Gives `audit` its keys. */
type Source = (
  audit: Audit,
  events: { onProgress: () => void; onNotice: (line: string) => void },
) => Promise<AuditReport>;

function refuse(flags: Flags, names: (keyof Flags)[], reason: string): void {
  const given = names.find((name) => flags[name].length);
  if (given) throw new UsageError(`--${given} ${reason}`);
}

function positiveNumber(flags: Flags, name: keyof Flags): number | undefined {
  const text = flags[name].at(-1);
  if (text === undefined) return undefined;
  if (!/^[1-9]\d*$/.test(text)) throw new UsageError(`--${name} takes a whole number above 0, not "${text}"`);
  return Number(text);
}

async function countAll(
  keys: AsyncIterable<string>,
  audit: Audit,
  onProgress: () => void,
): Promise<AuditReport> {
  let read = 0;
  for await (const key of keys) {
    audit.add(key);
    if (++read % KEYS_PER_PROGRESS_REPORT === 0) onProgress();
  }
  return audit.finish();
}

function dumpSource(flags: Flags): Source {
  const file = flags.keys.at(-1) ?? STANDARD_INPUT;
  const input = flags.input.at(-1);
  const format = input === undefined ? undefined : chooseName("input", input, DUMP_FORMATS);
  // Or the user would be left waiting at a silent prompt.
  if (!flags.keys.length && isatty(0))
    throw new UsageError("no keys to audit: pipe them in, or pass --keys FILE");
  if (file !== STANDARD_INPUT) {
    const stats = statSync(file, { throwIfNoEntry: false });
    if (!stats) throw new UsageError(`--keys ${file} does not exist`);
    if (stats.isDirectory()) throw new UsageError(`--keys ${file} is a folder, not a file`);
  }
  return (audit, { onProgress, onNotice }) => {
    const chunks = file === STANDARD_INPUT ? process.stdin : createReadStream(file);
    return countAll(readDump(chunks, { format, column: flags.column.at(-1), onNotice }), audit, onProgress);
  };
}

function redisSource(url: string, flags: Flags): Source {
  const inspects = flags.inspect.length > 0;
  if (!inspects) refuse(flags, ["sample"], "needs --inspect");
  const options = { inspects, rate: positiveNumber(flags, "rate"), sample: positiveNumber(flags, "sample") };
  return (audit, events) => withRedisNodes(url, (open) => auditRedis(open, audit, { ...options, ...events }));
}

function storeSource(url: string): Source {
  return (audit, { onProgress }) =>
    withStore(url, (store) =>
      countAll(audit.commonPrefix ? store.list(audit.commonPrefix) : store.list(), audit, onProgress),
    );
}

/** Checks the flags, so that a mistake fails before the slow search for schemas. */
function sourceOf(flags: Flags): Source {
  const url = flags.url.at(-1);
  if (url !== undefined) {
    if (flags.keys.length) throw new UsageError("pass --keys or --url, not both");
    refuse(flags, ["input", "column"], "is for a dump, not for --url");
    if (isRedisUrl(url)) return redisSource(url, flags);
  }
  refuse(flags, ["inspect", "sample", "rate"], "needs a Redis server: pass --url redis://…");
  return url === undefined ? dumpSource(flags) : storeSource(url);
}

export const auditCommand = defineCommand({
  operands: PATHS,
  summary: "Count real keys by schema, and group those that match none by shape",
  flags: FLAGS,
  async run(args) {
    const { flags } = args;
    const format = choose("format", flags.format.at(-1) ?? "text", FORMATS);
    const source = sourceOf(flags);

    const notices: string[] = [];
    const onNotice = (line: string): void => void notices.push(line);
    const schemas = await withProgress("Finding schemas", () => findSchemas(sourceOptions(args), onNotice));
    const audit = new Audit(schemas, { prefixes: flags.prefix, hidesKeys: format === FORMATS.html });
    const report = await withProgress("Auditing", (update) =>
      source(audit, { onNotice, onProgress: () => update(formatCount(audit.total, "key")) }),
    );
    notices.push(
      ...caveatsOf(report, {
        source: flags.url.length ? "store" : "dump",
        hasPrefix: flags.prefix.length > 0,
        leftOut: audit.leftOut,
      }),
    );
    const hasFindings = report.unmatched.length || report.inspection?.findings.length;
    return {
      status: hasFindings ? ExitStatus.findings : ExitStatus.clean,
      output: format(report, { colors, hasBars: isOutputTerminal, notices }),
      notice: notices,
    };
  },
});
