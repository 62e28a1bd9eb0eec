import type { Layout } from "../core/internal.js";
import type * as Engine from "./engine.js";
import type { LintOptions, ListedSchema } from "./report.js";
import { withSettings } from "./settings.js";
import { UsageError } from "./usage-error.js";

/** The engine is the only way to ts-morph, an optional peer that takes a while to load. */
async function loadEngine(): Promise<typeof Engine> {
  try {
    return await import("./engine.js");
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    if (!code?.endsWith("MODULE_NOT_FOUND") || !message.includes("'ts-morph'")) throw cause;
    throw new UsageError("the linter needs ts-morph: run npm install --save-dev ts-morph", { cause });
  }
}

export async function runLint(
  options: LintOptions,
  onProgress?: Engine.OnProgress,
): Promise<Engine.LintResult> {
  const settled = withSettings(options);
  return (await loadEngine()).lintProject(settled, onProgress);
}

export async function findSchemas(options: LintOptions): Promise<(ListedSchema & { layout: Layout })[]> {
  const settled = withSettings(options);
  return (await loadEngine()).listProject(settled);
}

/** `file` is relative to the current folder. */
export async function writeLock(options: LintOptions): Promise<{ file: string; count: number }> {
  const settled = withSettings(options);
  return (await loadEngine()).lockProject(settled);
}
