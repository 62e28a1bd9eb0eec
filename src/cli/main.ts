import { inspect } from "node:util";
import { joinLines, printable } from "../lint/reporters/escape.js";
import { UsageError } from "../lint/usage-error.js";
import { StoreError } from "../store/contract/errors.js";
import { choose, HELP_FLAGS, parseArguments, VERSION_FLAGS } from "./arguments.js";
import { ExitStatus, type Command, type Outcome } from "./command.js";
import { audit } from "./commands/audit.js";
import { lint } from "./commands/lint.js";
import { list } from "./commands/list.js";
import { lock } from "./commands/lock.js";
import { store } from "./commands/store.js";
import { commandHelp, generalHelp } from "./help.js";
import { write } from "./output.js";
import { version } from "./version.js";

const COMMANDS: Record<string, Command> = { lint, list, lock, audit, store };

async function dispatch(args: string[]): Promise<Outcome> {
  const [name, ...rest] = args;
  const beforeOperands = args.includes("--") ? args.slice(0, args.indexOf("--")) : args;
  const asksFor = (flags: string[]): boolean => beforeOperands.some((arg) => flags.includes(arg));
  const answer = (output: string): Outcome => ({ status: ExitStatus.clean, output });

  if (asksFor(VERSION_FLAGS)) return answer(`${version}\n`);
  if (name === undefined) throw new UsageError("no command given: see keyschema --help");
  if (name === "help" || HELP_FLAGS.includes(name)) {
    const [topic] = rest;
    return answer(topic ? commandHelp(topic, choose("command", topic, COMMANDS)) : generalHelp(COMMANDS));
  }
  if (name.startsWith("-")) throw new UsageError(`expected a command before ${name}: see keyschema --help`);

  const command = choose("command", name, COMMANDS);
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
    if (output) await write(process.stdout, output);
    if (notice) await write(process.stderr, `keyschema: ${notice}\n`);
    return status;
  } catch (error) {
    await write(process.stderr, joinLines(explain(error).map(printable)));
    return ExitStatus.couldNotRun;
  }
}
