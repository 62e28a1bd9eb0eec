import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { installTarball, linkPackages, projectRoot } from "../../support/packed.js";

/** A user's project with the tarball, the peers and the protobuf tools installed. */
export function createProject() {
  const { folder } = installTarball();
  linkPackages(folder, ["@bufbuild/protobuf", "@bufbuild/protoplugin"]);
  mkdirSync(join(folder, "node_modules/.bin"), { recursive: true });
  for (const tool of ["buf", "protoc-gen-es", "tsc", "tsx"]) {
    symlinkSync(join(projectRoot, "node_modules/.bin", tool), join(folder, "node_modules/.bin", tool));
  }
  return folder;
}

export function run(folder: string, command: string) {
  const PATH = join(folder, "node_modules/.bin") + delimiter + process.env.PATH;
  const env = { ...process.env, PATH, npm_config_offline: "true", BUF_CACHE_DIR: join(folder, ".cache") };
  const { status, stdout, stderr } = spawnSync("sh", ["-ec", command], {
    cwd: folder,
    env,
    encoding: "utf8",
  });
  return { status, stdout, stderr };
}

/** The standard output of a command that must succeed. */
export function output(folder: string, command: string) {
  const { status, stdout, stderr } = run(folder, command);
  if (status !== 0) throw new Error(`${command}\n${stdout}${stderr}`);
  return stdout;
}

/** The plugin's files under `folder`, by path. */
export function generatedFiles(folder: string) {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) =>
    name.includes("_keyschema."),
  );
  return Object.fromEntries(names.sort().map((name) => [name, readFileSync(join(folder, name), "utf8")]));
}
