import { formatCataloguePage } from "../../audit/page/page.js";
import { formatListJson, formatListMarkdown, formatListTable } from "../../lint/reporters/list.js";
import { findSchemas } from "../../lint/run.js";
import { choose } from "../arguments.js";
import { defineCommand, ExitStatus } from "../command.js";
import { formatFlag, PATHS, projectFlag, sourceOptions } from "../flags.js";
import { colors, withProgress } from "../terminal.js";

const FORMATS = {
  table: formatListTable,
  json: formatListJson,
  markdown: formatListMarkdown,
  html: formatCataloguePage,
};

export const listCommand = defineCommand({
  operands: PATHS,
  summary: "Print every schema with its template, TTL, fingerprint and place",
  flags: { format: formatFlag(FORMATS), project: projectFlag },
  async run(args) {
    const format = choose("format", args.flags.format.at(-1) ?? "table", FORMATS);
    const omissions: string[] = [];
    const schemas = await withProgress("Finding schemas", () =>
      findSchemas(sourceOptions(args), (line) => omissions.push(line)),
    );
    return {
      status: ExitStatus.clean,
      output: format(schemas, { colors, notices: omissions }),
      notice: omissions,
    };
  },
});
