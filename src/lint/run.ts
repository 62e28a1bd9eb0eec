import type * as Engine from "./engine.js";
import type { FixOptions, FixReport } from "./fix-report.js";
import type { LintOptions } from "./report.js";
import type { OnProgress } from "./schemas/find.js";
import type { OnOmission } from "./schemas/omissions.js";
import { withSettings } from "./settings.js";
import { checkTsMorph } from "./ts-morph-check.js";

/** The engine imports ts-morph, an optional peer that is slow to load, so it is loaded only for a run. */
async function loadEngine(): Promise<typeof Engine> {
  await checkTsMorph();
  return import("./engine.js");
}

export async function runLint(options: LintOptions, onProgress?: OnProgress): Promise<Engine.LintResult> {
  const settled = withSettings(options);
  return (await loadEngine()).lintProject(settled, onProgress);
}

export async function runFix(options: LintOptions, fix: FixOptions): Promise<FixReport> {
  const settled = withSettings(options);
  return (await loadEngine()).fixProject(settled, fix);
}

export async function findSchemas(
  options: LintOptions,
  onOmission?: OnOmission,
): Promise<Engine.DescribedSchema[]> {
  const settled = withSettings(options);
  return (await loadEngine()).listProject(settled, onOmission);
}

/** `file` is relative to the current folder. */
export async function writeLock(
  options: LintOptions,
  onOmission?: OnOmission,
): Promise<{ file: string; count: number }> {
  const settled = withSettings(options);
  return (await loadEngine()).lockProject(settled, onOmission);
}
