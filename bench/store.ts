// The store's benchmark. It prints the tables of docs/store-performance.md; arguments choose among them.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { launch } from "../scripts/servers/launch.js";
import { inMemory, onRedis } from "./store/contenders.js";
import { printHeap } from "./store/heap.js";
import { printThroughput } from "./store/throughput.js";
import { printMachine } from "./support/report.js";

async function withRedis(measure: (url: string) => Promise<void>): Promise<void> {
  const server = await launch("redis");
  await measure(server.url).finally(server.remove);
}

const parts: Record<string, () => Promise<void>> = {
  redis: () => withRedis(async (url) => printThroughput("Throughput on Redis", await onRedis(url))),
  memory: () => printThroughput("Throughput in memory", inMemory()),
  heap: () => withRedis(printHeap),
};

const asked = process.argv.slice(2);
if (!asked.every((name) => Object.hasOwn(parts, name))) {
  throw new Error(`The parts are: ${Object.keys(parts).join(", ")}.`);
}

if (asked.length === 1 && globalThis.gc) await parts[asked[0]!]!();
else {
  printMachine();
  // A process each, so that no part runs on code that was optimised for another.
  for (const name of asked.length ? asked : Object.keys(parts)) {
    const args = [...process.execArgv, "--expose-gc", fileURLToPath(import.meta.url), name];
    execFileSync(process.execPath, args, { stdio: "inherit" });
  }
}
