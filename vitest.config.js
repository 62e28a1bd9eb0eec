import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    testTimeout: 60_000,
    hookTimeout: 180_000,
    // Many suites wait on a server, so even two cores are better used by two workers than by one.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    reporters: ["default", "./scripts/skip-reporter.js"],
    projects: [
      { extends: true, test: { name: "default", include: ["test/**/*.test.ts"] } },
      // The core once more, on the closures that take over where generating code is forbidden.
      {
        extends: true,
        test: {
          name: "closures",
          include: ["test/core/**/*.test.ts"],
          exclude: ["test/core/types/**"],
          execArgv: ["--disallow-code-generation-from-strings"],
        },
      },
    ],
  },
});
