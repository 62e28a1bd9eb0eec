// A user's project, in which a release's programs meet an installed tarball.
import { execFile } from "node:child_process";
import { randomUUID } from "node:crypto";
import { cpSync, mkdtempSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { linkPackages, projectRoot, writeFiles } from "../../test/support/packed.js";
import { packagePath as betterSqlite3 } from "../servers/definitions/better-sqlite3.js";
import type { Results } from "./results.js";

const PACKAGES = [
  "@aws-sdk/client-dynamodb",
  "@aws-sdk/client-s3",
  "@aws-sdk/lib-dynamodb",
  "@bufbuild/protobuf",
  "@bufbuild/protoplugin",
  "@msgpack/msgpack",
  "@types/better-sqlite3",
  "@types/memjs",
  "@types/node",
  "@types/node-zookeeper-client",
  "@types/pg",
  "classic-level",
  "etcd3",
  "ioredis",
  "memjs",
  "memory-level",
  "mysql2",
  "node-zookeeper-client",
  "pg",
  "redis",
  "ts-morph",
  "unstorage",
  "yaml",
  "zod",
];

/** Runs a command in the project, and resolves to its output. A failure's message holds all that it printed. */
export function run(folder: string, command: string, args: string[], variables = {}): Promise<string> {
  const bins = [folder, projectRoot].map((root) => join(root, "node_modules/.bin"));
  const env = {
    PATH: [...bins, process.env.PATH].join(delimiter),
    HOME: folder,
    // The programs name their own endpoints. Should one be ignored, the request still stays on this machine.
    AWS_ENDPOINT_URL: "http://127.0.0.1:1",
    AWS_ACCESS_KEY_ID: "test",
    AWS_SECRET_ACCESS_KEY: "test",
    AWS_EC2_METADATA_DISABLED: "true",
    ...variables,
  };
  return new Promise((succeed, fail) => {
    execFile(command, args, { cwd: folder, env, timeout: 170_000 }, (error, stdout) =>
      error ? fail(new Error(`${error.message}\n${stdout}`)) : succeed(stdout),
    );
  });
}

/** A new project with this tarball installed, and nothing else. */
export async function install(tarball: string): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), "keyschema-release-"));
  writeFiles(folder, { "package.json": '{ "name": "user-project", "type": "module" }' });
  await run(folder, "npm", ["install", "--offline", "--no-audit", "--no-update-notifier", resolve(tarball)]);
  return folder;
}

export function addPeers(folder: string): void {
  linkPackages(folder, PACKAGES);
  symlinkSync(betterSqlite3, join(folder, "node_modules/better-sqlite3"));
}

/** Copies the programs in, and runs the installed protoc plugin, which writes `regenerated/`. */
export async function addPrograms(folder: string, programs: string): Promise<void> {
  cpSync(programs, folder, { recursive: true });
  await run(folder, "buf", ["generate"]);
}

/** Rejects with the compiler's errors. `typescript` is the name of an installed compiler's package. */
export async function compile(folder: string, typescript: string, ...flags: string[]): Promise<void> {
  await run(folder, process.execPath, [join(projectRoot, "node_modules", typescript, "bin/tsc"), ...flags]);
}

/** The paths of the programs in one folder of `programs`, such as `run/core.ts`. */
export const programsIn = (programs: string, part: "run" | "stored"): string[] =>
  readdirSync(join(programs, part)).map((file) => `${part}/${file}`);

export async function runProgram(folder: string, program: string, ...args: string[]): Promise<Results> {
  const RESULTS = join(folder, `${randomUUID()}.json`);
  await run(folder, process.execPath, [program.replace(/ts$/, "js"), ...args], { RESULTS });
  return JSON.parse(readFileSync(RESULTS, "utf8"));
}
