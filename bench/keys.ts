// The core's benchmark. It prints the tables of docs/performance.md.
// With --write it puts them in that page and draws its chart. With --types it measures the compiler instead.
import { readFileSync, writeFileSync } from "node:fs";
import { format, resolveConfig } from "prettier";
import { bundleOf, gzippedBytes } from "./bundle-size.js";
import type { KeyTimings } from "./key-timings.js";
import { barChart } from "./support/chart.js";
import { median } from "./support/compare.js";
import { ROWS } from "./support/inputs.js";
import { markdownTable, printMachine, printTable, runFresh } from "./support/report.js";
import { costPerSchema, declarations } from "./type-cost.js";

const OURS = ["build", "make", "partial", "positional partial"];
// On a busy machine the optimiser's own thread can lag, and some contenders would be timed unoptimised.
const COMPILE_IN_TURN = ["--no-concurrent-recompilation"];
const PAGE = new URL("../docs/performance.md", import.meta.url);
const CHART = new URL("../docs/performance.svg", import.meta.url);

function timingTable(job: keyof KeyTimings, generated: KeyTimings, closures: KeyTimings): string {
  const inputs = Object.keys(generated[job]);
  const [base, ...names] = Object.keys(generated[job][inputs[0]!]!) as [string, ...string[]];
  const ratios = (timings: KeyTimings, name: string): string[] =>
    inputs.map((input) => timings[job][input]![name]!.ratio.toFixed(2));
  return markdownTable(
    ["", ...inputs],
    [
      [base, ...inputs.map((input) => `${Math.round(generated[job][input]![base]!.nanoseconds / ROWS)} ns`)],
      ...names.map((name) => [name, ...ratios(generated, name)]),
      ...names
        .filter((name) => OURS.includes(name))
        .map((name) => [`${name}, closures`, ...ratios(closures, name)]),
    ],
  );
}

function coldTime(script: string, ...args: string[]): string {
  const runs = Array.from({ length: 9 }, () => runFresh<{ milliseconds: number }>(script, args).milliseconds);
  return `${Math.round(median(runs))} ms`;
}

function footprintTable(): string {
  const { megabytes } = runFresh<{ megabytes: number[] }>("footprint.js", ["heap"]);
  return markdownTable(
    ["What", "Figure"],
    [
      ["declaring 1,000 schemas", coldTime("footprint.js")],
      ["checking a keyspace of 1,000 schemas", coldTime("keyspace.js")],
      ["the same with `escape: false`", coldTime("keyspace.js", "unescaped")],
      [
        "heap after one million keys, and after five million",
        `${megabytes[0]!.toFixed(2)} and ${megabytes.at(-1)!.toFixed(2)} MB`,
      ],
      [
        "a bundle that imports only `schema`",
        `${gzippedBytes(bundleOf("schema")).toLocaleString("en")} bytes`,
      ],
    ],
  );
}

function chartOf({ wire, partial }: KeyTimings): string {
  const bars = Object.entries({ ...wire["short ids"], ...partial["short ids"] })
    .map(([label, { ratio }]) => ({ label, ratio, ours: OURS.includes(label) }))
    .sort((a, b) => a.ratio - b.ratio);
  return barChart("Time to build a key from short ids and write it as a GET (template literal = 1)", bars);
}

/** Replaces the table under each `<!-- bench: name -->` in the page. */
async function writeTables(tables: Record<string, string>): Promise<void> {
  const page = readFileSync(PAGE, "utf8").replace(
    /(<!-- bench: (\w+) -->\n\n)(?:\|.*\n)+/g,
    (_, marker: string, name: string) => `${marker}${tables[name]!}\n`,
  );
  writeFileSync(PAGE, await format(page, { ...(await resolveConfig(PAGE)), parser: "markdown" }));
}

async function measureRunTime(): Promise<void> {
  const generated = runFresh<KeyTimings>("key-timings.ts", [], COMPILE_IN_TURN);
  const closures = runFresh<KeyTimings>("key-timings.ts", ["--closures"], COMPILE_IN_TURN);
  const tables: Record<string, string> = {};
  for (const job of ["wire", "partial", "map", "parse"] as const) {
    tables[job] = timingTable(job, generated, closures);
  }
  tables.footprint = footprintTable();
  for (const [name, table] of Object.entries(tables)) console.log(`\n${name}\n\n${table}`);

  if (!process.argv.includes("--write")) return;
  await writeTables(tables);
  writeFileSync(CHART, chartOf(generated));
}

function measureTypes(): void {
  printTable(
    "Type checking, for each schema",
    ["Declaration", "Schemas", "Instantiations", "ms"],
    Object.entries(declarations).flatMap(([name, declare]) =>
      (name === "typed" ? [100, 1000, 10000] : [100]).map((count) => {
        const { instantiations, milliseconds } = costPerSchema(declare, count);
        return [name, count, instantiations, milliseconds.toFixed(2)];
      }),
    ),
  );
}

printMachine();
if (process.argv.includes("--types")) measureTypes();
else await measureRunTime();
