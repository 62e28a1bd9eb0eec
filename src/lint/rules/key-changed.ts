import { join } from "node:path";
import { groupBy } from "../../support/group-by.js";
import { identityOf, LOCK_FILE, type LockEntry, readLock } from "../lock-file.js";
import { compareWithLock, entryOf } from "../schemas/locked.js";
import { defineRule } from "./rule.js";

const ADVICE = "Stored keys would be orphaned; if that is intended, run keyschema lock";

function describeEntry({ template, escape }: LockEntry): string {
  return JSON.stringify(template) + (escape ? "" : " with escape: false");
}

export default defineRule({
  name: "key-changed",
  defaultSeverity: "error",
  description: "A locked schema that is gone or now builds other keys",
  *check(context) {
    const { cwd } = context;
    const locked = readLock(cwd);
    const { gone } = compareWithLock(context, locked);
    if (!gone.length) return;

    const identities = new Set(locked.map(identityOf));
    const added = context.schemas
      .filter(({ layout }) => !identities.has(identityOf(layout)))
      .map((schema) => ({ node: schema.declaration.call, ...entryOf(schema, cwd) }));
    const addedByName = new Map(groupBy(added, ({ name }) => name).map((group) => [group[0]!.name, group]));

    for (const entry of gone) {
      const { name, file, template, line } = entry;
      const namesakes = addedByName.get(name) ?? [];
      const successor = namesakes.find((schema) => schema.file === file) ?? namesakes[0];
      if (successor) {
        const message = `${name} changed from ${describeEntry(entry)} to ${describeEntry(successor)}. ${ADVICE}`;
        yield { node: successor.node, message, template };
      } else {
        const message = `${name} (${file}) is gone: no schema declares ${describeEntry(entry)}. ${ADVICE}`;
        yield { place: { path: join(cwd, LOCK_FILE), line, column: 1 }, message, template };
      }
    }
  },
});
