import { resolve } from "node:path";
import { displayPath, isFile } from "../project/file-system.js";
import type { RuleContext } from "../rules/rule.js";
import type { FoundSchema } from "../schemas/model.js";
import { identityOf, type LockEntry } from "./lock-file.js";

export function entryOf(
  { name, layout: { template, escape }, declaration }: FoundSchema,
  cwd: string,
): LockEntry {
  return { template, escape, name, file: displayPath(cwd, declaration.call.getSourceFile().fileName) };
}

/** The locked schemas that are surely `gone`, and those on which this run has `noVerdict`. */
export function compareWithLock<Entry extends LockEntry>(
  { codebase, schemas, otherSchemas, declarations, settings }: RuleContext,
  locked: readonly Entry[],
): { gone: Entry[]; noVerdict: Entry[] } {
  const identitiesOf = (found: readonly FoundSchema[]): Set<string> =>
    new Set(found.map(({ layout }) => identityOf(layout)));
  const [here, elsewhere] = [identitiesOf(schemas), identitiesOf(otherSchemas)];
  const unreadable = declarations.filter(({ layout }) => !layout);
  const isHidden = (path: string, name: string): boolean =>
    isFile(path) &&
    (codebase.fileAt(path).syntaxErrors.length > 0 ||
      unreadable.some((found) => found.name === name && codebase.fileOf(found.call).path === path));

  const gone: Entry[] = [];
  const noVerdict: Entry[] = [];
  for (const entry of locked) {
    const path = resolve(settings.cwd, entry.file);
    const identity = identityOf(entry);
    if (!settings.covers(path)) noVerdict.push(entry);
    else if (!here.has(identity))
      (elsewhere.has(identity) || isHidden(path, entry.name) ? noVerdict : gone).push(entry);
  }
  return { gone, noVerdict };
}
