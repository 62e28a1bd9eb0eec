import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import type { LintOptions } from "../../../src/lint/index.js";
import { runFix } from "../../../src/lint/run.js";
import { projectRoot } from "../../support/packed.js";
import { createProject, type Files } from "../project.js";

export function projectOf(files: Files) {
  const cwd = createProject({ "package.json": {}, ...files });
  return {
    cwd,
    read: (name: string) => readFileSync(join(cwd, name), "utf8"),
    fix: ({ into, dryRun = false, ...options }: LintOptions & { into?: string; dryRun?: boolean } = {}) =>
      runFix({ cwd, ...options }, { into, dryRun }),
  };
}

export async function fixed(files: Files, options?: Parameters<ReturnType<typeof projectOf>["fix"]>[0]) {
  const project = projectOf(files);
  const report = await project.fix(options);
  return { ...project, report, reasons: report.left.map(({ message }) => message) };
}

/** A project that has the built library, and can be compiled and run. */
export function runnableProjectOf(files: Files) {
  const project = projectOf(files);
  const { cwd } = project;
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(projectRoot, join(cwd, "node_modules/keyschema"), "junction");
  const tsc = join(projectRoot, "node_modules/typescript-7/bin/tsc");
  return {
    ...project,
    /** The compiler's errors. */
    compile: () => spawnSync(process.execPath, [tsc], { cwd, encoding: "utf8" }).stdout,
    run: (entry: string) =>
      execFileSync(process.execPath, [entry], { cwd, encoding: "utf8", maxBuffer: 1e8 }),
  };
}
