import { parseArgs } from "node:util";
import { UsageError } from "../lint/usage-error.js";
import type { Arguments, Flag } from "./command.js";

export const HELP_FLAGS = ["--help", "-h"];
export const VERSION_FLAGS = ["--version", "-v"];

/** Checks the flags itself, because the messages of a strict `parseArgs` run over several lines. */
export function parseArguments(args: string[], known: Record<string, Flag>): Arguments {
  const names = Object.keys(known);
  const options = Object.fromEntries(names.map((name) => [name, { type: "string" } as const]));
  const { tokens, positionals } = parseArgs({ args, options, strict: false, tokens: true });

  const flags = Object.fromEntries(names.map((name): [string, string[]] => [name, []]));
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    const { name, rawName, value, inlineValue } = token;
    if (!names.includes(name)) {
      throw new UsageError(`unknown flag ${rawName}: use ${oneOf(names.map((name) => `--${name}`))}`);
    }
    if (!value || (!inlineValue && value.startsWith("--"))) {
      throw new UsageError(`${rawName} needs a value: ${rawName} ${known[name]!.value}`);
    }
    flags[name]!.push(value);
  }
  return { positionals, flags };
}

function oneOf(names: readonly string[]): string {
  return new Intl.ListFormat("en-GB", { type: "disjunction" }).format(names);
}

/** The entry that the user named. `what` is how the error calls it. */
export function choose<Choice>(
  what: string,
  name: string,
  choices: Readonly<Record<string, Choice>>,
): Choice {
  if (Object.hasOwn(choices, name)) return choices[name]!;
  throw new UsageError(`unknown ${what} "${name}": use ${oneOf(Object.keys(choices))}`);
}
