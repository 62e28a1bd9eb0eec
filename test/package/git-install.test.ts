import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { projectRoot, writeFiles } from "../support/packed.js";

const run = async (cwd: string, command: string, ...args: string[]) =>
  (await promisify(execFile)(command, args, { cwd })).stdout;

/** The working tree as one commit, so that the test sees uncommitted changes and no ignored file. */
async function commitWorkingTree(repository: string) {
  const listed = await run(projectRoot, "git", "ls-files", "-z", "-co", "--exclude-standard");
  for (const file of listed.split("\0").filter((file) => file && existsSync(join(projectRoot, file)))) {
    cpSync(join(projectRoot, file), join(repository, file));
  }
  const settings = ["user.name=Test", "user.email=test@example.com", "commit.gpgsign=false"];
  await run(repository, "git", "init", "--quiet");
  await run(repository, "git", "add", ".");
  await run(
    repository,
    "git",
    ...settings.flatMap((each) => ["-c", each]),
    "commit",
    "--quiet",
    "-m",
    "Copy",
  );
}

// npm installs every development dependency in its own clone, and builds there.
test("installing from a git URL builds the package and brings no other", { timeout: 600_000 }, async () => {
  const folder = mkdtempSync(join(tmpdir(), "keyschema-git-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [repository, project] = [join(folder, "repository"), join(folder, "project")];
  await commitWorkingTree(repository);
  expect(existsSync(join(repository, "dist"))).toBe(false);

  writeFiles(project, {
    "package.json": '{ "name": "user-project", "type": "module" }',
    "main.js": 'import { schema } from "keyschema"; console.log(schema("a:<b:int>").build({ b: 1 }));',
  });
  const url = `git+${pathToFileURL(repository).href}`;
  await run(project, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", url);

  const installed = readdirSync(join(project, "node_modules")).filter((name) => !name.startsWith("."));
  expect(installed).toEqual(["keyschema"]);
  expect(existsSync(join(project, "node_modules/keyschema/node_modules"))).toBe(false);
  expect(await run(project, process.execPath, "main.js")).toBe("a:1\n");
  expect(await run(project, join(project, "node_modules/.bin/keyschema"), "--help")).toContain("lint");
});
