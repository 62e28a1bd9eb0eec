// The model of docs/tables.md, from the packed package, with only its table changed.
import { execFile } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { transformSync } from "esbuild";
import { afterAll, beforeAll, expect, test } from "vitest";
import { extractExamples } from "../docs/extract.js";
import { installTarball, linkPackages, projectRoot, writeFiles } from "../support/packed.js";
import { createBucket, s3Client } from "../support/s3.js";
import { describeServer } from "../support/servers.js";

const { source } = extractExamples(
  "tables.md",
  readFileSync(join(projectRoot, "docs/tables.md"), "utf8"),
)[0]!;
const env = { AWS_ACCESS_KEY_ID: "test", AWS_SECRET_ACCESS_KEY: "test", AWS_EC2_METADATA_DISABLED: "true" };

let folder: string;
beforeAll(() => {
  ({ folder } = installTarball());
  linkPackages(folder, ["@aws-sdk/client-dynamodb", "@aws-sdk/client-s3"]);
});
afterAll(() => rmSync(folder, { recursive: true }));

async function runOn(table: string, setUp = "") {
  const program = source.replace("const table = memoryTable();", `${setUp}\nconst table = ${table};`);
  expect(program).not.toBe(source);
  const imports = 'import { connectTable } from "keyschema/connect";\n';
  writeFiles(folder, {
    "blog.js": transformSync(`${imports}${program}\nconsole.log("done");`, { loader: "ts" }).code,
  });
  return (await promisify(execFile)(process.execPath, ["blog.js"], { cwd: folder, env })).stdout;
}

test("in memory", async () => expect(await runOn("memoryTable()")).toBe("done\n"));

describeServer("dynalite", "on DynamoDB", (server) => {
  test("by URL", async () => {
    const endpoint = `http://127.0.0.1:${server.port}`;
    const create = `
      import { CreateTableCommand, DynamoDBClient, waitUntilTableExists } from "@aws-sdk/client-dynamodb";
      import { tableDefinition } from "keyschema/table/dynamodb";
      const client = new DynamoDBClient({ region: "us-east-1", endpoint: "${endpoint}" });
      await client.send(new CreateTableCommand(tableDefinition("blog", Authors, Articles, Keywords)));
      await waitUntilTableExists({ client, minDelay: 1, maxWaitTime: 30 }, { TableName: "blog" });`;
    expect(
      await runOn(`await connectTable("ddb:///blog?region=us-east-1&endpoint=${endpoint}")`, create),
    ).toBe("done\n");
  });
});

describeServer("fauxqs", "on S3", (server) => {
  test("all runs but the index query at the end", async () => {
    const url = `s3:///${await createBucket(s3Client(server))}?region=us-east-1&endpoint=http://127.0.0.1:${server.port}`;
    const { stderr } = await runOn(`await connectTable("${url}")`).catch((error) => error);
    expect(stderr).toMatch(/TableError: .*index[^]*code: 'unsupported'/);
  });
});
