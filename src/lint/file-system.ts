import { readFileSync, realpathSync, type Stats, statSync } from "node:fs";
import { dirname, isAbsolute, relative, sep } from "node:path";
import { decodeText } from "../support/text-encoding.js";
import { UsageError } from "../support/usage-error.js";

export function displayPath(cwd: string, path: string): string {
  return relative(cwd, path).split(sep).join("/") || ".";
}

/** Whether `path` is `folder` or lies under it. */
export function isInside(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route !== ".." && !route.startsWith(`..${sep}`) && !isAbsolute(route);
}

/** A folder and those above it, nearest first. */
export function ancestorsOf(folder: string): string[] {
  const parent = dirname(folder);
  return parent === folder ? [folder] : [folder, ...ancestorsOf(parent)];
}

/** `undefined` for what is missing, a dangling link or a loop of links. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function isFile(path: string): boolean {
  return !!statOf(path)?.isFile();
}

export function realPathOf(path: string): string | undefined {
  return statOf(path) && realpathSync(path);
}

export function fileError(verb: string, path: string, error: unknown): UsageError {
  // Node's messages go on to repeat the call and the path.
  return new UsageError(`cannot ${verb} ${path}: ${(error as Error).message.split(/[,\n]/)[0]}`, {
    cause: error,
  });
}

export function readBytes(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw fileError("read", path, error);
  }
}

export function readTextFile(path: string): string {
  return decodeText(readBytes(path));
}

/** The line, counted from 1, where the first unresolved merge conflict starts. */
export function conflictLine(text: string): number | undefined {
  const start = text.search(/^<{7}(?: |$)/m);
  if (start < 0 || !/^>{7}(?: |$)/m.test(text.slice(start))) return undefined;
  return text.slice(0, start).split(/\r\n?|\n/).length;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function parseJsonObject(text: string, shownAs: string): Record<string, unknown> {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new UsageError(`${shownAs} is not valid JSON: ${(error as Error).message.replace(/\s+/g, " ")}`);
  }
  if (!isRecord(value)) throw new UsageError(`${shownAs} must hold a JSON object`);
  return value;
}
