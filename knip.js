import { COMMAND_SOURCES, TYPE_SOURCES } from "./scripts/entry-points.js";

export default {
  entry: [
    ...Object.values({ ...TYPE_SOURCES, ...COMMAND_SOURCES }).map((source) => `src/${source}.ts`),
    "bench/*.{ts,js}",
    "bench/hand-written-keys/score.ts",
    "bench/backends/*.ts",
    "examples/*.ts",
    "scripts/release/record.ts",
    "scripts/servers.js",
    "scripts/servers/{supervisor.js,definitions/*.js}",
    "test/store/backends/*/*-child.ts",
    "test/peers/programs/*",
    "test/runtimes/program/*.js",
    "types-test/**/*.test-d.ts",
  ],
  ignore: ["test/release/fixtures/**"],
  ignoreDependencies: [
    "@arethetypeswrong/cli",
    "@microsoft/jest-sarif",
    "publint",
    "@bufbuild/buf",
    "@bufbuild/protoc-gen-es",
    "fauxqs",
    "better-sqlite3",
  ],
  ignoreBinaries: ["script", "apt-get", "redis-cli", "chromium", "micromamba"],
  ignoreUnresolved: ["./vectors.js"],
  ignoreExportsUsedInFile: true,
};
