import { writeLock } from "../../lint/run.js";
import { formatCount } from "../../support/terminal/numbers.js";
import { printable } from "../../support/terminal/printable.js";
import { defineCommand, ExitStatus } from "../command.js";
import { PATHS, projectFlag, sourceOptions } from "../flags.js";
import { withProgress } from "../terminal.js";

export const lockCommand = defineCommand({
  operands: PATHS,
  summary: "Record the schemas in keyschema.lock.json, for the key-changed rule",
  flags: { project: projectFlag },
  async run(args) {
    const omissions: string[] = [];
    const { file, count } = await withProgress("Finding schemas", () =>
      writeLock(sourceOptions(args), (line) => omissions.push(line)),
    );
    return {
      status: ExitStatus.clean,
      output: `Wrote ${formatCount(count, "schema")} to ${printable(file)}\n`,
      notice: omissions,
    };
  },
});
