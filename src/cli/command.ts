export const ExitStatus = { clean: 0, findings: 1, couldNotRun: 2 } as const;
export type ExitStatus = (typeof ExitStatus)[keyof typeof ExitStatus];

export interface Flag {
  /** What the help calls the value, such as `FILE`. A switch has none. */
  value?: string;
  description: string;
}

export interface ParsedArguments<FlagName extends string = string> {
  positionals: string[];
  /** Every value of each flag, in the order given. A switch has an empty one each time that it is given. */
  flags: Record<FlagName, string[]>;
}

export interface CommandResult {
  status: ExitStatus;
  /** For standard output. */
  output: string;
  /** Lines for standard error, where the output alone could mislead. */
  notice?: string | readonly (string | undefined)[] | undefined;
}

export interface Subcommand<FlagName extends string = string> {
  /** What the help shows after the command's name. */
  operands: string;
  summary: string;
  flags: Record<FlagName, Flag>;
  run(args: ParsedArguments<FlagName>): Promise<CommandResult>;
}

/** Infers the names of the flags. */
export function defineCommand<FlagName extends string>(command: Subcommand<FlagName>): Subcommand<FlagName> {
  return command;
}
