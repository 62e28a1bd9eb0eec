import { execFileSync } from "node:child_process";
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";

export function printMachine(): void {
  console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model}`);
}

export function printTable(title: string, header: string[], rows: (string | number)[][]): void {
  const line = (cells: (string | number)[]): string => `| ${cells.join(" | ")} |`;
  console.log([`\n${title}\n`, line(header), line(header.map(() => "---")), ...rows.map(line)].join("\n"));
}

/** Runs a script of `bench/` in a fresh process, and returns the JSON that it prints. */
export function runFresh<Result>(script: string, args: string[] = []): Result {
  const flags = script.endsWith(".ts") ? process.execArgv : ["--expose-gc"];
  const path = fileURLToPath(new URL(`../${script}`, import.meta.url));
  return JSON.parse(
    execFileSync(process.execPath, [...flags, path, ...args], { encoding: "utf8" }),
  ) as Result;
}
