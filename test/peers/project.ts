import { execFile } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { projectRoot, writeFiles } from "../support/packed.js";

// Any AWS client in a program is given a loopback endpoint, and must look nowhere for credentials.
const env = {
  ...process.env,
  AWS_ACCESS_KEY_ID: "test",
  AWS_SECRET_ACCESS_KEY: "test",
  AWS_EC2_METADATA_DISABLED: "true",
  NODE_NO_WARNINGS: "1",
};

/** A user's project with the built package, the programs, and each of `packages` from the folder given. */
export function projectWith(packages: Record<string, string>) {
  const folder = mkdtempSync(join(tmpdir(), "keyschema-peers-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const name of ["dist", "proto", "package.json"])
    cpSync(join(projectRoot, name), join(folder, "node_modules/keyschema", name), { recursive: true });
  cpSync(join(import.meta.dirname, "programs"), folder, { recursive: true });
  writeFiles(folder, { "package.json": '{ "type": "module" }' });
  for (const [name, source] of Object.entries(packages)) {
    const link = join(folder, "node_modules", name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(source, link);
  }
  const node = (...args: string[]) =>
    new Promise<{ status: unknown; stdout: string; stderr: string }>((resolve) => {
      execFile(process.execPath, args, { cwd: folder, env, timeout: 50_000 }, (error, stdout, stderr) =>
        resolve({ status: error ? error.code : 0, stdout, stderr }),
      );
    });
  return { folder, node };
}
