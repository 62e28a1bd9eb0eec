// ts-morph is an optional peer with no version range. Its version shows in the TypeScript that it carries.
import { UsageError } from "../support/usage-error.js";

// TypeScript 5.4, in ts-morph 22, is the first that knows `NoInfer`, which this package's types use.
const OLDEST = "5.4";
// ts-morph 21 still parses files as the linter asks, so a run goes on.
const OLDEST_THAT_RUNS = "5.3";
const TOO_OLD = "the linter needs ts-morph 22 or later: run npm install --save-dev ts-morph@latest";

let hasWarned = false;

async function typescriptVersion(): Promise<string> {
  try {
    return (await import("ts-morph")).ts?.versionMajorMinor ?? "0";
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    if (!code?.endsWith("MODULE_NOT_FOUND") || !message.includes("'ts-morph'")) throw cause;
    throw new UsageError("the linter needs ts-morph: run npm install --save-dev ts-morph", { cause });
  }
}

/** Throws a `UsageError` if ts-morph is missing, or too old to run. */
export async function checkTsMorph(): Promise<void> {
  const version = await typescriptVersion();
  const isBefore = (other: string): boolean => version.localeCompare(other, "en", { numeric: true }) < 0;
  if (isBefore(OLDEST_THAT_RUNS)) throw new UsageError(TOO_OLD);
  if (!isBefore(OLDEST) || hasWarned) return;
  hasWarned = true;
  console.warn(`keyschema: findings may be missed, since ${TOO_OLD}`);
}
