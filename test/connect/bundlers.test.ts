// A program that uses `keyschema/connect`, bundled in a project that has only some of the clients.
import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { build } from "esbuild";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import webpack from "webpack";
import { createTable, dynamodbClient } from "../support/dynamodb.js";
import { installTarball, linkPackages, writeFiles } from "../support/packed.js";
import { describeServer } from "../support/servers.js";

vi.setConfig({ testTimeout: 180_000 });

const program = `
async function use(url) {
  const store = await connect(url);
  await store.set("a", "stored");
  const value = await store.get("a");
  await store.close();
  return value;
}
Promise.all(process.argv.slice(2).map((url) => use(url).catch((error) => error.message))).then((lines) =>
  console.log(lines.join("\\n")),
);`;

let project: string;
// Outside the project, so that a bundle finds no node_modules.
let deployed: string;
beforeAll(() => {
  project = installTarball().folder;
  deployed = mkdtempSync(join(tmpdir(), "keyschema-deployed-"));
  linkPackages(project, ["ioredis"]);
  writeFiles(project, {
    "main.mjs": `import { connect } from "keyschema/connect";${program}`,
    "main.cjs": `const { connect } = require("keyschema/connect");${program}`,
  });
});
afterAll(() => [project, deployed].forEach((folder) => rmSync(folder, { recursive: true })));

async function withEsbuild(entry: string) {
  const outfile = join(deployed, "esbuild.cjs");
  const options = { bundle: true, platform: "node", logLevel: "silent" } as const;
  const { warnings } = await build({ ...options, entryPoints: [join(project, entry)], outfile });
  expect(warnings).toEqual([]);
  return outfile;
}

async function withWebpack(entry: string) {
  const stats = await promisify<webpack.Configuration, webpack.Stats | undefined>(webpack)({
    mode: "none",
    target: "node",
    context: project,
    entry: `./${entry}`,
    output: { path: deployed, filename: "webpack.cjs" },
    optimization: { sideEffects: true, usedExports: true },
    // To save time: the SDK is large.
    externals: {
      "@aws-sdk/client-dynamodb": `commonjs ${createRequire(import.meta.url).resolve("@aws-sdk/client-dynamodb")}`,
    },
    // As the docs advise.
    ignoreWarnings: [{ module: /keyschema/, message: /Can't resolve/ }],
  });
  expect(stats!.toJson({ all: false, errors: true, warnings: true })).toMatchObject({
    errors: [],
    warnings: [],
  });
  return join(deployed, "webpack.cjs");
}

async function run(bundle: string, ...urls: string[]) {
  const env = { AWS_ACCESS_KEY_ID: "test", AWS_SECRET_ACCESS_KEY: "test", AWS_EC2_METADATA_DISABLED: "true" };
  const { stdout } = await promisify(execFile)(process.execPath, [bundle, ...urls], { env, cwd: deployed });
  return stdout.trim().split("\n");
}

describeServer("redis", "with ioredis alone", (server) => {
  test.each([
    ["esbuild", "main.mjs", withEsbuild],
    ["esbuild", "main.cjs", withEsbuild],
    ["webpack", "main.mjs", withWebpack],
  ])("%s bundles %s with its client, and names those that are missing", async (_, entry, bundle) => {
    const missing = ["postgres://127.0.0.1:1/app", "s3:///bucket?endpoint=http://127.0.0.1:1"];
    expect(await run(await bundle(entry), "memory:", server.url, ...missing)).toEqual([
      "stored",
      "stored",
      "this URL needs the package pg: run npm install pg",
      "this URL needs the package @aws-sdk/client-s3: run npm install @aws-sdk/client-s3",
    ]);
  });
});

describeServer("dynalite", "with one of the two AWS clients", (server) => {
  beforeAll(async () => {
    linkPackages(project, ["@aws-sdk/client-dynamodb"]);
    await createTable(dynamodbClient(server), "cache");
  });

  test.each([
    ["esbuild", withEsbuild],
    ["webpack", withWebpack],
  ])("%s keeps the SDK's commands for a backend that is imported directly", async (_, bundle) => {
    const config = { region: "us-east-1", endpoint: `http://127.0.0.1:${server.port}` };
    writeFiles(project, {
      "direct.mjs": `
import { DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { dynamodbBackend } from "keyschema/backends/dynamodb";
const backend = dynamodbBackend(new DynamoDBClient(${JSON.stringify(config)}), { table: "cache" });
backend.get("missing").then((value) => console.log(String(value)));`,
    });
    expect(await run(await bundle("direct.mjs"))).toEqual(["undefined"]);
  });

  test("the bundle holds that client and its backend", async () => {
    const url = `ddb:///cache?region=us-east-1&endpoint=http://127.0.0.1:${server.port}`;
    expect(await run(await withEsbuild("main.mjs"), url)).toEqual(["stored"]);
  });
});
