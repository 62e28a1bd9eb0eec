import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

// The core once more, on the closures that take over where generating code is forbidden.
const closures = {
  name: "closures",
  include: ["test/core/**/*.test.ts"],
  exclude: ["test/core/types/**"],
  execArgv: ["--disallow-code-generation-from-strings"],
};

const everything = [{ name: "default", include: ["test/**/*.test.ts"] }, closures];

// `npm run test:core`: what a change to the core is likely to break, in under a minute.
const coreOnly = [
  {
    name: "default",
    include: ["test/{core,kinds}/**/*.test.ts"],
    exclude: ["test/core/types/limits.test.ts"],
    env: { KEYSCHEMA_QUICK: "1" },
  },
  { ...closures, include: ["test/core/{build,schema}/*.test.ts", "test/core/golden.test.ts"] },
];

export default defineConfig(({ mode }) => ({
  test: {
    testTimeout: 60_000,
    hookTimeout: 180_000,
    // Many suites wait on a server, so even two cores are better used by two workers than by one.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    reporters: ["default", "./scripts/skip-reporter.js"],
    projects: (mode === "core" ? coreOnly : everything).map((test) => ({ extends: true, test })),
  },
}));
