import { resolve } from "node:path";
import { displayPath, isFile } from "../file-system.js";
import { identityOf, type LockEntry } from "../lock-file.js";
import type { Project } from "../project/open.js";
import type { FoundSchema, Inventory } from "./model.js";

export function entryOf(
  { name, layout: { template, escape }, declaration }: FoundSchema,
  cwd: string,
): LockEntry {
  const file = displayPath(cwd, declaration.call.getSourceFile().fileName);
  const { texts } = declaration.defaults;
  return { template, escape, ...(Object.keys(texts).length > 0 && { defaults: texts }), name, file };
}

/**
 * The locked schemas that this run did not find. Some are surely `gone`. There is `noVerdict` on those
 * that may be in a file that was not linted or could not be read.
 */
export function compareWithLock<Entry extends LockEntry>(
  { codebase, schemas, otherSchemas, declarations, cwd, covers }: Project & Inventory,
  locked: readonly Entry[],
): { gone: Entry[]; noVerdict: Entry[] } {
  const identitiesOf = (found: readonly FoundSchema[]): Set<string> =>
    new Set(found.map(({ layout }) => identityOf(layout)));
  const here = identitiesOf(schemas);
  const elsewhere = identitiesOf(otherSchemas);
  const unreadable = declarations.filter(({ layout }) => !layout);
  // A syntax error or a template that cannot be read may hide a schema that is still there.
  const isHidden = (path: string, name: string): boolean =>
    isFile(path) &&
    (codebase.fileAt(path).syntaxErrors.length > 0 ||
      unreadable.some((found) => found.name === name && codebase.fileOf(found.call).path === path));

  const gone: Entry[] = [];
  const noVerdict: Entry[] = [];
  for (const entry of locked) {
    const path = resolve(cwd, entry.file);
    const identity = identityOf(entry);
    if (!covers(path)) {
      noVerdict.push(entry);
      continue;
    }
    if (here.has(identity)) continue;
    if (elsewhere.has(identity) || isHidden(path, entry.name)) noVerdict.push(entry);
    else gone.push(entry);
  }
  return { gone, noVerdict };
}
