import type { LintOptions } from "../lint/report.js";
import type { ParsedArguments, Flag } from "./command.js";

export const PATHS = "[paths…]";

export const projectFlag: Flag = { value: "FILE", description: "The tsconfig to use" };

/** The first format is the default. */
export function formatFlag(formats: object): Flag {
  const names = Object.keys(formats);
  return { value: names.join("|"), description: `How to print the result (default: ${names[0]})` };
}

/** Which source to read. */
export function sourceOptions({ positionals, flags }: ParsedArguments<"project">): LintOptions {
  const project = flags.project.at(-1);
  return { ...(positionals.length > 0 && { paths: positionals }), ...(project !== undefined && { project }) };
}
