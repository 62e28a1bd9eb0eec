import { inspect } from "node:util";
import { StoreError } from "../store/contract/errors.js";
import { joinLines, printable } from "../support/terminal/printable.js";
import { UsageError } from "../support/usage-error.js";
import { choose, HELP_FLAGS, parseArguments, VERSION_FLAGS } from "./arguments.js";
import { ExitStatus, type Subcommand, type CommandResult } from "./command.js";
import { auditCommand } from "./commands/audit.js";
import { lintCommand } from "./commands/lint.js";
import { listCommand } from "./commands/list.js";
import { lockCommand } from "./commands/lock.js";
import { storeCommand } from "./commands/store.js";
import { commandHelp, generalHelp } from "./help.js";
import { writeTo } from "./output.js";
import { version } from "./version.js";

const SUBCOMMANDS: Record<string, Subcommand> = {
  lint: lintCommand,
  list: listCommand,
  lock: lockCommand,
  audit: auditCommand,
  store: storeCommand,
};

async function dispatch(args: string[]): Promise<CommandResult> {
  const [name, ...rest] = args;
  const beforeOperands = args.includes("--") ? args.slice(0, args.indexOf("--")) : args;
  const asksFor = (flags: string[]): boolean => beforeOperands.some((arg) => flags.includes(arg));
  const answer = (output: string): CommandResult => ({ status: ExitStatus.clean, output });

  if (asksFor(VERSION_FLAGS)) return answer(`${version}\n`);
  if (name === undefined) throw new UsageError("no command given: see keyschema --help");
  if (name === "help" || HELP_FLAGS.includes(name)) {
    const [topic] = rest;
    return answer(
      topic ? commandHelp(topic, choose("command", topic, SUBCOMMANDS)) : generalHelp(SUBCOMMANDS),
    );
  }
  if (name.startsWith("-")) throw new UsageError(`expected a command before ${name}: see keyschema --help`);

  const command = choose("command", name, SUBCOMMANDS);
  if (asksFor(HELP_FLAGS)) return answer(commandHelp(name, command));
  return command.run(parseArguments(rest, command.flags));
}

/** One line for what the user can put right. Anything else is a bug, and keeps its stack. */
function explain(error: unknown): string[] {
  const isExpected =
    error instanceof UsageError ||
    error instanceof StoreError ||
    (error instanceof Error && "syscall" in error);
  return isExpected ? [`keyschema: ${error.message}`] : inspect(error).split("\n");
}

export async function main(args: string[]): Promise<ExitStatus> {
  try {
    const { status, output, notice } = await dispatch(args);
    if (output) await writeTo(process.stdout, output);
    for (const line of [notice].flat()) {
      if (line) await writeTo(process.stderr, `keyschema: ${printable(line)}\n`);
    }
    return status;
  } catch (error) {
    await writeTo(process.stderr, joinLines(explain(error).map(printable)));
    return ExitStatus.couldNotRun;
  }
}
