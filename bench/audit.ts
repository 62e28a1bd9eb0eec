// Pipes generated dumps into the built `keyschema audit`, and reports its time and peak memory.
import { spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { fileURLToPath } from "node:url";
import type { AuditReport } from "../src/audit/audit.js";
import { printMachine, printTable } from "./support/report.js";

const SCHEMAS = 100;
const KEYS_PER_CHUNK = 2000;

const cli = fileURLToPath(new URL("../dist/cli.js", import.meta.url));
const REPORT_USAGE = `data:text/javascript,process.on("exit", () => console.error(JSON.stringify(process.resourceUsage())))`;

/** A different word, with no digit, for each index. */
function word(index: number): string {
  let letters = "";
  for (let rest = index; rest > 0; rest = Math.floor(rest / 26))
    letters += String.fromCharCode(97 + (rest % 26));
  return `u${letters}`;
}

const dumps: Record<string, (index: number) => string> = {
  "90% matched": (index) => (index % 10 ? `app:kind${index % SCHEMAS}:${index}` : `legacy:${index}:cart`),
  "none matched, words for ids": (index) => `legacy:${word(index)}:cart`,
};

function* chunks(total: number, keyAt: (index: number) => string): Generator<string> {
  for (let start = 0; start < total; start += KEYS_PER_CHUNK) {
    yield Array.from({ length: KEYS_PER_CHUNK }, (_, offset) => `${keyAt(start + offset)}\n`).join("");
  }
}

async function measure(cwd: string, total: number, keyAt: (index: number) => string): Promise<string[]> {
  const start = performance.now();
  const child = spawn(process.execPath, ["--import", REPORT_USAGE, cli, "audit", "--format", "json"], {
    cwd,
  });
  const [output, usage] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    pipeline(chunks(total, keyAt), child.stdin),
  ]);
  const seconds = (performance.now() - start) / 1000;

  const report = JSON.parse(output) as AuditReport;
  if (report.total !== total || report.unmatched.length !== 1) throw new Error(`Wrong report: ${output}`);
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(usage) as NodeJS.ResourceUsage;
  const cpuSeconds = (userCPUTime + systemCPUTime) / 1e6;
  return [`${seconds.toFixed(1)} s`, `${cpuSeconds.toFixed(1)} s`, `${Math.round(maxRSS / 1024)} MB`];
}

const folder = mkdtempSync(join(tmpdir(), "keyschema-audit-"));
try {
  const declarations = Array.from(
    { length: SCHEMAS },
    (_, n) => `export const k${n} = schema("app:kind${n}:<id>");`,
  );
  writeFileSync(join(folder, "keys.ts"), ['import { schema } from "keyschema";', ...declarations].join("\n"));
  const rows = [];
  for (const [name, keyAt] of Object.entries(dumps)) {
    for (const total of [1e6, 1e7]) {
      rows.push([name, total.toLocaleString("en-US"), ...(await measure(folder, total, keyAt))]);
    }
  }
  printMachine();
  printTable(`audit, ${SCHEMAS} schemas`, ["Dump", "Keys", "Time", "CPU time", "Peak memory"], rows);
} finally {
  rmSync(folder, { recursive: true });
}
