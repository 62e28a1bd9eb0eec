// Runs the built `keyschema audit` on a Redis of its own and on generated dumps, and reports its time and
// peak memory. The argument `redis` or `dumps` runs only that part.
import { spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { fileURLToPath } from "node:url";
import { Redis } from "ioredis";
import { launch } from "../scripts/servers/launch.js";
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

/** Runs the command, and gives its report and the cells for time, CPU time and peak memory. */
async function measure(cwd: string, flags: string[], input: Iterable<string> = []) {
  const start = performance.now();
  const args = ["--import", REPORT_USAGE, cli, "audit", "--format", "json", ...flags];
  const child = spawn(process.execPath, args, { cwd });
  const [output, usage] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    pipeline(input, child.stdin),
  ]);
  const seconds = (performance.now() - start) / 1000;
  if (!output) throw new Error(usage);

  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(usage) as NodeJS.ResourceUsage;
  const cpuSeconds = (userCPUTime + systemCPUTime) / 1e6;
  return {
    report: JSON.parse(output) as { total: number; inspected?: number; unmatched: unknown[] },
    cells: [`${seconds.toFixed(1)} s`, `${cpuSeconds.toFixed(1)} s`, `${Math.round(maxRSS / 1024)} MB`],
  };
}

async function benchDumps(cwd: string): Promise<void> {
  const rows = [];
  for (const [name, keyAt] of Object.entries(dumps)) {
    for (const total of [1e6, 1e7]) {
      const { report, cells } = await measure(cwd, [], chunks(total, keyAt));
      if (report.total !== total || report.unmatched.length !== 1) throw new Error(`Wrong report of ${name}`);
      rows.push([name, total.toLocaleString("en-US"), ...cells]);
    }
  }
  printTable(`Dumps, ${SCHEMAS} schemas`, ["Dump", "Keys", "Time", "CPU time", "Peak memory"], rows);
}

async function benchRedis(cwd: string): Promise<void> {
  const server = await launch("redis");
  const redis = new Redis(server.url);
  const serverCpu = async (): Promise<number> =>
    [...(await redis.info("cpu")).matchAll(/used_cpu_(?:sys|user):(\S+)/g)].reduce(
      (sum, [, time]) => sum + Number(time),
      0,
    );
  const runs: [total: number, flags: string[]][] = [
    [250_000, ["--inspect"]],
    [1e6, ["--inspect"]],
    [1e6, ["--inspect", "--sample", "10000"]],
  ];
  try {
    const rows = [];
    for (const [total, flags] of runs) {
      if ((await redis.dbsize()) < total) {
        for (const chunk of chunks(total, dumps["90% matched"]!))
          await redis.mset(
            chunk
              .trimEnd()
              .split("\n")
              .flatMap((key) => [key, "value"]),
          );
      }
      const before = await serverCpu();
      const { report, cells } = await measure(cwd, ["--url", server.url, ...flags]);
      if (report.total !== total || report.inspected! < Number(flags[2] ?? total))
        throw new Error("Wrong report of Redis");
      rows.push([
        flags.join(" "),
        total.toLocaleString("en-US"),
        ...cells,
        `${((await serverCpu()) - before).toFixed(1)} s`,
      ]);
    }
    printTable(
      `Redis, ${SCHEMAS} schemas`,
      ["Flags", "Keys", "Time", "CPU time", "Peak memory", "Redis's CPU time"],
      rows,
    );
  } finally {
    redis.disconnect();
    await server.remove();
  }
}

const folder = mkdtempSync(join(tmpdir(), "keyschema-audit-"));
try {
  const declarations = Array.from(
    { length: SCHEMAS },
    (_, n) => `export const k${n} = schema("app:kind${n}:<id>");`,
  );
  writeFileSync(join(folder, "keys.ts"), ['import { schema } from "keyschema";', ...declarations].join("\n"));
  printMachine();
  const [only] = process.argv.slice(2);
  if (only !== "dumps") await benchRedis(folder);
  if (only !== "redis") await benchDumps(folder);
} finally {
  rmSync(folder, { recursive: true });
}
