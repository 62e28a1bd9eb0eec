import { alignColumns } from "../support/terminal/columns.js";
import { joinLines } from "../support/terminal/printable.js";
import type { Subcommand } from "./command.js";

const EXIT_STATUS =
  "Exit status: 0 clean; 1 errors, too many warnings or an audit's findings; 2 could not run.";

const section = (title: string, rows: string[][]): string[] => [
  "",
  `${title}:`,
  ...alignColumns(rows).map((line) => `  ${line}`),
];

export function generalHelp(commands: Record<string, Subcommand>): string {
  return joinLines([
    "Usage: keyschema <command> [flags]",
    ...section(
      "Commands",
      Object.entries(commands).map(([name, { operands, summary }]) => [`${name} ${operands}`, summary]),
    ),
    ...section("Flags", [
      ["-h, --help", "Show this help or, after a command, its flags"],
      ["-v, --version", "Show the version"],
    ]),
    "",
    "Paths are files or folders, the current folder by default.",
    EXIT_STATUS,
  ]);
}

export function commandHelp(name: string, { operands, summary, flags }: Subcommand): string {
  return joinLines([
    `Usage: keyschema ${name} ${operands} [flags]`,
    "",
    `${summary}.`,
    ...section(
      "Flags",
      Object.entries(flags).map(([flag, { value, description }]) => [
        value ? `--${flag} ${value}` : `--${flag}`,
        description,
      ]),
    ),
    "",
    EXIT_STATUS,
  ]);
}
