// Lets `npm test` and `npm run example` work on a fresh clone. Installing also builds.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

execSync(existsSync("node_modules/.package-lock.json") ? "npm run --silent build" : "npm ci", {
  stdio: "inherit",
});
