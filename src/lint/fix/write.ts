import {
  accessSync,
  chmodSync,
  chownSync,
  constants,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";
import { decodeText, detectEncoding } from "../../support/text-encoding.js";
import { UsageError } from "../../support/usage-error.js";
import { displayPath, fileError, statOf } from "../file-system.js";
import { type Edit, sorted } from "./edits.js";

export interface FileChange {
  readonly path: string;
  /** The text that the edits were made for. `undefined` for a new file. */
  readonly before: string | undefined;
  readonly edits: readonly Edit[];
}

const NON_ASCII_RUN = /([^\0-\x7f]+)/;

export function isWritable(path: string): boolean {
  try {
    accessSync(path, constants.W_OK);
    // A superuser may write to anything, and a file that is marked read-only is still not meant to change.
    return !!(statOf(path)!.mode & 0o222);
  } catch {
    return false;
  }
}

/**
 * Finds a position of `text` in the bytes that it was decoded from. Bytes that are not UTF-8, such as a
 * comment in Latin-1, do not survive decoding, but the ASCII around them does, so the two are matched by it.
 */
function utf8Offsets(bytes: Buffer, text: string): (position: number) => number {
  const hasMark = bytes.toString("hex", 0, 3) === "efbbbf";
  const byteRuns = bytes.toString("latin1", hasMark ? 3 : 0).split(NON_ASCII_RUN);
  const textRuns = text.split(NON_ASCII_RUN);
  return (position) => {
    let offset = hasMark ? 3 : 0;
    for (const [index, run] of textRuns.entries()) {
      if (position < run.length) return offset + Buffer.byteLength(run.slice(0, position));
      position -= run.length;
      offset += byteRuns[index]!.length;
    }
    return offset;
  };
}

/** Makes the edits in the file's own encoding, and copies every other byte. */
function editBytes(bytes: Buffer, text: string, edits: readonly Edit[]): Buffer {
  const encoding = detectEncoding(bytes);
  const markLength = /^(?:fffe|feff)$/.test(bytes.toString("hex", 0, 2)) ? 2 : 0;
  const offsetOf =
    encoding === "utf-8" ? utf8Offsets(bytes, text) : (position: number) => markLength + 2 * position;
  const pieces: Buffer[] = [];
  let copied = 0;
  for (const edit of sorted(edits)) {
    const added = Buffer.from(edit.text, encoding === "utf-8" ? "utf8" : "utf16le");
    pieces.push(
      bytes.subarray(copied, offsetOf(edit.start)),
      encoding === "utf-16be" ? added.swap16() : added,
    );
    copied = offsetOf(edit.end);
  }
  return Buffer.concat([...pieces, bytes.subarray(copied)]);
}

const draftOf = (path: string): string => `${path}.${process.pid}.tmp`;

function writeDraft(cwd: string, { path, before, edits }: FileChange): void {
  const stats = statOf(path);
  const bytes = stats && readFileSync(path);
  if ((bytes && decodeText(bytes)) !== before) {
    throw new UsageError(`${displayPath(cwd, path)} changed during the run, so no file was written`);
  }
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(draftOf(path), editBytes(bytes ?? Buffer.alloc(0), before ?? "", edits), { flush: true });
  if (!stats) return;
  // Root, as in a container, must not take the file from its owner.
  if (process.getuid?.() === 0) chownSync(draftOf(path), stats.uid, stats.gid);
  chmodSync(draftOf(path), stats.mode);
}

/** Writes every file beside its place first, so that a full disk changes nothing, then renames them in order. */
export function writeChanges(cwd: string, changes: readonly FileChange[]): void {
  const steps = [
    (change: FileChange): void => writeDraft(cwd, change),
    ({ path }: FileChange): void => renameSync(draftOf(path), path),
  ];
  for (const step of steps) {
    for (const change of changes) {
      try {
        step(change);
      } catch (error) {
        for (const { path } of changes) if (statOf(draftOf(path))) rmSync(draftOf(path));
        throw error instanceof UsageError ? error : fileError("write", displayPath(cwd, change.path), error);
      }
    }
  }
}
