// Programs that Debian lacks, or has in one version only.
import { execFileSync } from "node:child_process";
import { existsSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { hasCommands } from "./commands.js";
import { downloads } from "./downloads.js";

/** A package of conda-forge, in a folder of its own. Its programs are in `bin` once `install` has run. */
export function condaPackage(name, version) {
  const folder = join(downloads, `${name}-${version}`);
  // Written last, so that an interrupted install does not count.
  const marker = join(folder, ".installed");
  function install() {
    if (!hasCommands("micromamba"))
      throw new Error(`Installing ${name} ${version} from conda-forge needs micromamba on the PATH.`);
    rmSync(folder, { recursive: true, force: true });
    const places = ["--root-prefix", join(downloads, "micromamba"), "--prefix", folder];
    const channel = ["--override-channels", "--channel", "conda-forge"];
    const args = ["create", "--yes", "--quiet", ...places, ...channel, `${name}==${version}`];
    execFileSync("micromamba", args, { stdio: "inherit" });
    writeFileSync(marker, "");
  }
  return { bin: join(folder, "bin"), installed: () => existsSync(marker), install };
}
