import { isUtf8 } from "node:buffer";
import { renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { decodeText, detectEncoding } from "../support/text-encoding.js";
import { UsageError } from "../support/usage-error.js";
import { fileError, isRecord, parseJsonObject, readBytes, realPathOf, statOf } from "./file-system.js";

export const LOCK_FILE = "keyschema.lock.json";
const LOCK_VERSION = 1;

export interface LockEntry {
  readonly template: string;
  readonly escape: boolean;
  /** The text of each placeholder's default. Absent for a schema that has none. */
  readonly defaults?: Readonly<Record<string, string>> | undefined;
  /** The name and the file serve messages and partial runs. They are no part of the identity. */
  readonly name: string;
  readonly file: string;
}

export function identityOf({ template, escape }: Pick<LockEntry, "template" | "escape">): string {
  return `${template}\0${escape}`;
}

function isEntry(value: unknown): value is LockEntry {
  if (!isRecord(value)) return false;
  const { template, escape, defaults = {}, name, file } = value;
  return (
    typeof escape === "boolean" &&
    isRecord(defaults) &&
    [template, name, file, ...Object.values(defaults)].every((text) => typeof text === "string")
  );
}

/** The locked schemas, each with its line. None if there is no lock file. */
export function readLock(cwd: string): (LockEntry & { line: number })[] {
  const path = join(cwd, LOCK_FILE);
  if (!statOf(path)) return [];
  const bytes = readBytes(path);
  if (detectEncoding(bytes) === "utf-8" && !isUtf8(bytes)) {
    throw new UsageError(
      `${LOCK_FILE} is not UTF-8, so its templates cannot be read: save it as UTF-8, or restore it`,
    );
  }
  const text = decodeText(bytes);
  // A marker that was left behind counts too. No line of JSON starts like one.
  if (/^(?:<{7}|={7}|>{7}|\|{7})/m.test(text)) {
    throw new UsageError(
      `${LOCK_FILE} has conflict markers: keep either side (git checkout --ours ${LOCK_FILE}), ` +
        "check what keyschema lint then reports as changed, and run keyschema lock",
    );
  }
  const { version, schemas } = parseJsonObject(text, LOCK_FILE);
  if (typeof version === "number" && version > LOCK_VERSION) {
    throw new UsageError(
      `${LOCK_FILE} has version ${version}, and this keyschema reads ${LOCK_VERSION}: upgrade keyschema`,
    );
  }
  if (version !== LOCK_VERSION || !Array.isArray(schemas) || !schemas.every(isEntry)) {
    throw new UsageError(
      `${LOCK_FILE} is not a list of schemas as keyschema writes it: restore it, or delete it and run keyschema lock`,
    );
  }
  const textLines = text.split(/\r\n?|\n/);
  // A placeholder can be named `template` too. Its default is indented further than the first entry's.
  const opening = textLines.map((line) => /^\s*"template"\s*:/.exec(line)?.[0]).find(Boolean);
  const lines = textLines.flatMap((line, index) => (opening && line.startsWith(opening) ? [index + 1] : []));
  return schemas.map((entry, index) => ({ ...entry, line: lines[index] ?? 1 }));
}

/** Replaces the lock file in one step, and returns how many schemas it holds. */
export function saveLock(cwd: string, entries: readonly LockEntry[]): number {
  const byKey = new Map(
    entries.map(({ template, escape, defaults, name, file }) => [
      [template, escape, file, name, JSON.stringify(defaults)].join("\0"),
      { template, escape, defaults, name, file },
    ]),
  );
  // By code unit, so that the order is the same in every locale.
  const schemas = [...byKey.keys()].sort().map((key) => byKey.get(key));

  const path = realPathOf(join(cwd, LOCK_FILE)) ?? join(cwd, LOCK_FILE);
  const draft = `${path}.${process.pid}.tmp`;
  try {
    writeFileSync(draft, `${JSON.stringify({ version: LOCK_VERSION, schemas }, null, 2)}\n`, { flush: true });
    renameSync(draft, path);
  } catch (error) {
    rmSync(draft, { force: true });
    throw fileError("write", LOCK_FILE, error);
  }
  return schemas.length;
}
