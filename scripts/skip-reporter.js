import { relative } from "node:path";

/** `testBackend` skips with this note where a backend lacks the member under test. Nothing is left to run. */
function isNotApplicable(task) {
  return task.type === "test" && Boolean(task.result().note?.startsWith("not applicable: "));
}

/** The outermost suites, or single tests, that did not run. */
function* skippedIn(parent) {
  for (const child of parent.children) {
    if (isNotApplicable(child)) continue;
    const { state, errors } = child.type === "test" ? child.result() : { state: child.state() };
    if (state === "skipped" && !errors?.length) yield child;
    // The tests under a failed hook count as skipped, but the failure is the news.
    else if (child.type === "suite" && child.errors().length === 0) yield* skippedIn(child);
  }
}

function missingServers(task) {
  const tasks = task.type === "suite" ? [task, ...task.children.allSuites()] : [];
  return tasks.flatMap((suite) => suite.meta().missingServer ?? []);
}

/**
 * Ends a run by naming the tests that did not apply, and those that it skipped.
 * With KEYSCHEMA_NO_SKIPS set, the latter fail the run.
 */
export default class SkipReporter {
  onInit(vitest) {
    this.vitest = vitest;
  }

  onTestRunEnd(modules) {
    const label = (task) => `  ${relative(this.vitest.config.root, task.module.moduleId)} > ${task.fullName}`;
    const notApplicable = modules
      .flatMap((module) => [...module.children.allTests()])
      .filter(isNotApplicable);
    if (notApplicable.length > 0) {
      const lines = notApplicable.map((test) => `${label(test)} (${test.result().note})`);
      this.vitest.logger.log(["Not applicable:", ...lines].join("\n"));
    }

    const strict = Boolean(process.env.KEYSCHEMA_NO_SKIPS);
    // Whoever filters by name knows that the rest is skipped.
    if (this.vitest.config.testNamePattern && !strict) return;
    const skipped = modules.flatMap((module) => [...skippedIn(module)]);
    if (skipped.length === 0) return;

    const lines = ["Skipped:", ...new Set(skipped.map(label))];
    const servers = [...new Set(skipped.flatMap(missingServers))].sort();
    if (servers.length > 0) {
      lines.push("To run them, install their servers (as root, on Debian) and test again:");
      lines.push(`  node scripts/servers.js install ${servers.join(" ")}`);
    }
    if (strict) {
      lines.push("Failed: KEYSCHEMA_NO_SKIPS allows no skipped test.");
      process.exitCode = 1;
    }
    this.vitest.logger.log(lines.join("\n"));
  }
}
