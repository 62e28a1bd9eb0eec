import { join } from "node:path";
import { groupBy } from "../group-by.js";
import { compareWithLock, entryOf } from "../lock/compare.js";
import { identityOf, LOCK_FILE, type LockEntry, readLock } from "../lock/lock-file.js";
import type { Rule } from "./rule.js";

const ADVICE = "Stored keys would be orphaned; if that is intended, run keyschema lock";

function describe({ template, escape }: LockEntry): string {
  return JSON.stringify(template) + (escape ? "" : " with escape: false");
}

export const keyChanged: Rule = function* (context) {
  const { cwd } = context.settings;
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
      const message = `${name} changed from ${describe(entry)} to ${describe(successor)}. ${ADVICE}`;
      yield { node: successor.node, message, template };
    } else {
      const message = `${name} (${file}) is gone: no schema declares ${describe(entry)}. ${ADVICE}`;
      yield { place: { path: join(cwd, LOCK_FILE), line, column: 1 }, message, template };
    }
  }
};
