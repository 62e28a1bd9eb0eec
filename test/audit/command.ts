import { parseArguments } from "../../src/cli/arguments.js";
import type { Subcommand } from "../../src/cli/command.js";
import { auditCommand } from "../../src/cli/commands/audit.js";

/** Runs a command in this process, which loads ts-morph only once. */
export async function run(args: string[], command: Subcommand = auditCommand) {
  const { status, output, notice } = await command.run(parseArguments(args, command.flags));
  return { status, output, notice: [notice].flat().join("\n") };
}

export async function runForJson(args: string[]) {
  const { output, ...rest } = await run([...args, "--format", "json"]);
  return { ...rest, report: JSON.parse(output) };
}
