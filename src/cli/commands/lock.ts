import { printable } from "../../lint/reporters/escape.js";
import { formatCount } from "../../lint/reporters/numbers.js";
import { writeLock } from "../../lint/run.js";
import { defineCommand, ExitStatus } from "../command.js";
import { PATHS, projectFlag, sourceOptions } from "../shared-flags.js";
import { withProgress } from "../terminal.js";

export const lock = defineCommand({
  operands: PATHS,
  summary: "Record the schemas in keyschema.lock.json, for the key-changed rule",
  flags: { project: projectFlag },
  async run(args) {
    const { file, count } = await withProgress("Finding schemas", () => writeLock(sourceOptions(args)));
    return {
      status: ExitStatus.clean,
      output: `Wrote ${formatCount(count, "schema")} to ${printable(file)}\n`,
    };
  },
});
