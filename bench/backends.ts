// Each backend's throughput over its bare client's: npm run bench:backends [names]
import { readdirSync } from "node:fs";
import type { Backend } from "keyschema/store";
import { loadDefinition } from "../scripts/servers/catalog.js";
import { launch } from "../scripts/servers/launch.js";
import { getMany, setMany } from "../src/store/contract/batches.js";
import { median } from "./support/compare.js";
import { printMachine, printTable } from "./support/report.js";

type Client = Pick<Required<Backend>, "get" | "set" | "getMany" | "setMany">;
interface Subject {
  server?: string;
  open(server: unknown): Promise<{ backend: Backend; bare: Client; close(): unknown }>;
}

const BATCH = 100;
const WARM_UP_ROUNDS = 3;
const ROUNDS = 15;
const SLICE_MS = 15;

const value = new Uint8Array(200).map((_, index) => 32 + (index % 90));
const keysOf = (owner: string): string[] => Array.from({ length: BATCH }, (_, n) => `${owner}:${n}`);

const workloads: Record<string, (client: Client, keys: string[], call: number) => Promise<unknown>> = {
  set: (client, keys, call) => client.set(keys[call % BATCH]!, value),
  get: (client, keys, call) => client.get(keys[call % BATCH]!),
  setMany: (client, keys) => client.setMany(keys.map((key) => [key, value])),
  getMany: (client, keys) => client.getMany(keys),
};

async function callsPerMillisecond(run: (call: number) => Promise<unknown>): Promise<number> {
  const start = performance.now();
  let calls = 0;
  while (performance.now() - start < SLICE_MS) await run(calls++);
  return calls / (performance.now() - start);
}

async function ratios(backend: Backend, bare: Client): Promise<string[]> {
  const ours: Client = {
    get: (key) => backend.get(key),
    set: (key, bytes) => backend.set(key, bytes),
    getMany: (keys) => getMany(backend, keys),
    setMany: (entries) => setMany(backend, entries),
  };
  const sides = [ours, bare].map((client, index) => ({ client, keys: keysOf(index ? "bare" : "ours") }));
  for (const { client, keys } of sides) await workloads.setMany!(client, keys, 0);

  const results = [];
  for (const workload of Object.values(workloads)) {
    const rounds = [];
    for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
      const rates = [0, 0];
      for (const side of round % 2 ? [0, 1] : [1, 0]) {
        rates[side] = await callsPerMillisecond((call) =>
          workload(sides[side]!.client, sides[side]!.keys, call),
        );
      }
      if (round >= 0) rounds.push(rates[0]! / rates[1]!);
    }
    results.push(median(rounds).toFixed(2));
  }
  return results;
}

const all = readdirSync(new URL("backends", import.meta.url)).map((file) => file.replace(/\.ts$/, ""));
const rows = [];
for (const name of process.argv.length > 2 ? process.argv.slice(2) : all) {
  const subject = (await import(`./backends/${name}.js`)).default as Subject;
  if (subject.server && !(await loadDefinition(subject.server)).installed()) {
    rows.push([name, `needs: node scripts/servers.js install ${subject.server}`]);
    continue;
  }
  const server = subject.server ? await launch(subject.server) : undefined;
  try {
    const { backend, bare, close } = await subject.open(server);
    rows.push([name, ...(await ratios(backend, bare))]);
    await close();
  } finally {
    await server?.remove();
  }
}
printMachine();
printTable("Throughput over the bare client's", ["", ...Object.keys(workloads)], rows);
