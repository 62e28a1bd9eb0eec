import { execFileSync } from "node:child_process";
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";

export function printMachine(): void {
  console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model}`);
}

export function markdownTable(header: string[], rows: (string | number)[][]): string {
  return [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

export function printTable(title: string, header: string[], rows: (string | number)[][]): void {
  console.log(`\n${title}\n\n${markdownTable(header, rows)}`);
}

/** Runs a script of `bench/` in a fresh process, and returns the JSON that it prints. */
export function runFresh<Result>(script: string, args: string[] = [], nodeFlags: string[] = []): Result {
  const flags = script.endsWith(".ts") ? process.execArgv : ["--expose-gc"];
  const path = fileURLToPath(new URL(`../${script}`, import.meta.url));
  return JSON.parse(
    execFileSync(process.execPath, [...flags, ...nodeFlags, path, ...args], { encoding: "utf8" }),
  ) as Result;
}
