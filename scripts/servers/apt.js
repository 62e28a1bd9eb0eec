import { spawnSync } from "node:child_process";
import { lstatSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { hasCommands } from "./commands.js";

const POLICY = "/usr/sbin/policy-rc.d";
const SAVED_POLICY = `${POLICY}.before-keyschema`;

function aptGet(...args) {
  const { status, stdout, stderr, error } = spawnSync("apt-get", ["-o", "DPkg::Lock::Timeout=300", ...args], {
    encoding: "utf8",
    maxBuffer: Infinity,
    env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" },
  });
  if (status !== 0) throw new Error(`apt-get ${args.join(" ")} failed:\n${error ?? stdout + stderr}`);
}

const present = (path) => lstatSync(path, { throwIfNoEntry: false }) !== undefined;

/** Debian starts a service as it installs it, unless policy-rc.d exits with 101. */
function withoutServices(action) {
  // With a listener, a signal waits for the policy to be restored.
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(1));
  // A saved policy is the original, left by a run that was killed.
  if (present(POLICY) && !present(SAVED_POLICY)) renameSync(POLICY, SAVED_POLICY);
  try {
    writeFileSync(POLICY, "#!/bin/sh\nexit 101\n", { mode: 0o755 });
    action();
  } finally {
    if (present(SAVED_POLICY)) renameSync(SAVED_POLICY, POLICY);
    else rmSync(POLICY, { force: true });
  }
}

export function installPackages(packages) {
  if (!hasCommands("apt-get") || process.getuid() !== 0) {
    throw new Error(`Installing needs apt-get and root. The Debian packages are: ${packages.join(" ")}`);
  }
  aptGet("update");
  withoutServices(() => aptGet("install", "-y", "--no-install-recommends", ...packages));
}
