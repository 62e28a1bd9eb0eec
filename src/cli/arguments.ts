import { parseArgs } from "node:util";
import { UsageError } from "../support/usage-error.js";
import type { ParsedArguments, Flag } from "./command.js";

export const HELP_FLAGS = ["--help", "-h"];
export const VERSION_FLAGS = ["--version", "-v"];

/** Checks the flags itself, because the messages of a strict `parseArgs` run over several lines. */
export function parseArguments(args: string[], known: Record<string, Flag>): ParsedArguments {
  const names = Object.keys(known);
  const options = Object.fromEntries(
    names.map((name) => [name, { type: known[name]!.value ? "string" : "boolean" } as const]),
  );
  const { tokens, positionals } = parseArgs({ args, options, strict: false, tokens: true });

  const flags = Object.fromEntries(names.map((name): [string, string[]] => [name, []]));
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    const { name, rawName, value, inlineValue } = token;
    if (!names.includes(name)) {
      throw new UsageError(
        `unknown flag ${rawName}: use ${listAlternatives(names.map((name) => `--${name}`))}`,
      );
    }
    const wanted = known[name]!.value;
    if (!wanted && value !== undefined) throw new UsageError(`${rawName} takes no value`);
    if (wanted && (!value || (!inlineValue && value.startsWith("--")))) {
      throw new UsageError(`${rawName} needs a value: ${rawName} ${wanted}`);
    }
    flags[name]!.push(value ?? "");
  }
  return { positionals, flags };
}

function listAlternatives(names: readonly string[]): string {
  return new Intl.ListFormat("en-GB", { type: "disjunction" }).format(names);
}

/** The name that the user typed, if it is one of `names`. `what` is how the error calls it. */
export function chooseName<Name extends string>(what: string, typed: string, names: readonly Name[]): Name {
  const name = names.find((known) => known === typed);
  if (name === undefined) throw new UsageError(`unknown ${what} "${typed}": use ${listAlternatives(names)}`);
  return name;
}

/** The entry of `choices` that the user named. */
export function choose<Choice>(
  what: string,
  typed: string,
  choices: Readonly<Record<string, Choice>>,
): Choice {
  return choices[chooseName(what, typed, Object.keys(choices))]!;
}
