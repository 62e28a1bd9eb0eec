// The core's benchmark. It prints the tables of docs/performance.md and draws its chart.
import { writeFileSync } from "node:fs";
import { bundleOf, gzippedBytes } from "./bundle-size.js";
import type { KeyTimings } from "./key-timings.js";
import { barChart } from "./support/chart.js";
import { median } from "./support/compare.js";
import { ROWS } from "./support/inputs.js";
import { printMachine, printTable, runFresh } from "./support/report.js";
import { costPerSchema, declarations } from "./type-cost.js";

const OURS = ["build", "make", "partial", "positional partial"];

printMachine();
const generated = runFresh<KeyTimings>("key-timings.ts");
const closures = runFresh<KeyTimings>("key-timings.ts", ["--closures"]);

for (const job of ["build", "partial", "parse"] as const) {
  const inputs = Object.keys(generated[job]);
  const [base, ...names] = Object.keys(generated[job][inputs[0]!]!) as [string, ...string[]];
  const ratios = (timings: KeyTimings, name: string): string[] =>
    inputs.map((input) => timings[job][input]![name]!.ratio.toFixed(2));
  printTable(
    `${job}: time as a multiple of ${base}`,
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

const bars = Object.entries({ ...generated.build["short ids"], ...generated.partial["short ids"] })
  .map(([label, { ratio }]) => ({ label, ratio, ours: OURS.includes(label) }))
  .sort((a, b) => a.ratio - b.ratio);
const chart = barChart("Time to build a key from short ids and look it up (template literal = 1)", bars);
writeFileSync(new URL("../docs/performance.svg", import.meta.url), chart);

function coldTime(script: string): string {
  const runs = Array.from({ length: 15 }, () => runFresh<{ milliseconds: number }>(script).milliseconds);
  return `${median(runs).toFixed(1)} ms`;
}

const { megabytes } = runFresh<{ megabytes: number[] }>("footprint.js", ["heap"]);
printTable(
  "Footprint",
  ["What", "Figure"],
  [
    ["declaring 1,000 schemas, cold", coldTime("footprint.js")],
    ["checking a keyspace of 1,000 schemas, cold", coldTime("keyspace.js")],
    [
      "heap after one and after ten million keys",
      `${megabytes[0]!.toFixed(2)} and ${megabytes.at(-1)!.toFixed(2)} MB`,
    ],
    ["bundle that imports only schema", `${gzippedBytes(bundleOf("schema"))} bytes`],
  ],
);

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
