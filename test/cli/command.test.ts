// The command as a user has it: installed from the tarball in another project.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import type { LintReport } from "../../src/lint/report.js";
import { installTarball, linkPackages, projectRoot, writeFiles } from "../support/packed.js";

const declare = (name: string, template: string) =>
  `import { schema } from "keyschema";\nexport const ${name} = schema("${template}");\n`;

let folder: string;
let bin: string;
let withoutTsMorph: ReturnType<typeof run>;
let badRuleWithoutTsMorph: ReturnType<typeof run>;

function run(args: string, { cwd = "app", input = "" } = {}) {
  const argv = [bin, ...args.split(" ").filter(Boolean)];
  const { status, stdout, stderr } = spawnSync(process.execPath, argv, {
    cwd: join(folder, cwd),
    encoding: "utf8",
    input,
  });
  return { status, stdout, stderr };
}

const node = (source: string) =>
  execFileSync(process.execPath, ["--input-type=module", "-e", source], {
    cwd: join(folder, "app"),
    encoding: "utf8",
  });

function expectOneLineFailure({ status, stdout, stderr }: ReturnType<typeof run>, cause: string) {
  expect(stderr).toMatch(/^keyschema: [^\n]+\n$/);
  expect(stderr).toContain(cause);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
}

beforeAll(() => {
  ({ folder } = installTarball());
  bin = join(folder, "node_modules/.bin/keyschema");
  writeFiles(folder, {
    "app/session.ts": declare("session", "session:<project_id>:<device_id>"),
    "app/clock.ts": declare("clock", "session:clock:<project_id>"),
    "app/cart.ts": `import Redis from "ioredis";
const redis = new Redis();
export const loadCart = (userId: string) => redis.get(\`cart:\${userId}:items\`);`,
    "configured/package.json": JSON.stringify({ keyschema: { format: "github", maxWarnings: 0 } }),
    "configured/keys.ts": declare("user", "user<id>"),
    "locked/package.json": "{}",
    "locked/keys.ts": declare("user", "user:<id>"),
    "broken/package.json": '{ "keyschema": ',
    "broken/keys.ts": declare("user", "user:<id>"),
    "large/keys.ts": `import { schema } from "keyschema";\n${Array.from(
      { length: 1500 },
      (_, index) => `export const key${index} = schema("key${index}:<id>");\n`,
    ).join("")}`,
  });
  withoutTsMorph = run("lint");
  badRuleWithoutTsMorph = run("lint --rule overlapp=off");
  linkPackages(folder, ["ts-morph"]);
});
afterAll(() => rmSync(folder, { recursive: true }));

describe("lint", () => {
  test("reports an overlap between two files, and a hand-written key with a template that builds it", () => {
    const npx = spawnSync("npx", ["--offline", "keyschema", "lint", "app", "--format", "json"], {
      cwd: folder,
      encoding: "utf8",
    });
    expect(npx.status).toBe(1);
    const { findings } = JSON.parse(npx.stdout) as LintReport;
    const overlap = findings.find(({ rule }) => rule === "overlap")!;
    const handWritten = findings.find(({ rule }) => rule === "hand-written-key")!;
    expect(overlap.file + overlap.message).toMatch(/app\/clock\.ts.*app\/session\.ts|session\.ts.*clock\.ts/);
    expect(handWritten).toMatchObject({ file: "app/cart.ts", line: 3, severity: "warning" });

    const results = node(`import { schema } from "keyschema";
      const example = ${JSON.stringify(overlap.example)};
      console.log(
        !!schema("session:<project_id>:<device_id>").parse(example),
        !!schema("session:clock:<project_id>").parse(example),
        schema(${JSON.stringify(handWritten.template)}).build({ userId: "u1" }),
      );`);
    expect(results).toBe("true true cart:u1:items\n");
  });

  test("--tests looks for hand-written keys in test files too", () => {
    const source = "export const load = (id) => redis.get(`cart:${id}`);\n";
    writeFiles(folder, { "tested/package.json": "{}", "tested/cart.test.ts": source });
    expect(run("lint --max-warnings 0", { cwd: "tested" }).status).toBe(0);
    expect(run("lint --tests .", { cwd: "tested" }).stdout).toMatch(/^cart.test.ts:1:\d+ .*hand-written-key/);
  });

  test("--fix shows its diff on a dry run, then rewrites the keys and lints what it leaves", () => {
    const source = "export const load = (id) => redis.get(`cart:${id}`);\n";
    writeFiles(folder, { "adopting/package.json": "{}", "adopting/cart.ts": source });
    const inProject = (args: string) => run(args, { cwd: "adopting" });
    const dry = inProject("lint --fix --dry-run");
    expect(dry.stdout).toContain(`\n-${source}`);
    expect(dry.stdout).toContain("Would rewrite 1 of 1 hand-written key");
    const { status, stdout } = inProject("lint --fix . --into all.ts --format json");
    expect({ status, ...JSON.parse(stdout) }).toMatchObject({
      status: 0,
      schemas: [{ name: "cartKey", file: "all.ts" }],
      findings: [],
      fix: { rewritten: 1, files: ["all.ts", "cart.ts"] },
    });
    expect(inProject("lint --fix").stdout).toContain("No hand-written key to rewrite");
  });

  test("lint() returns what --format json prints, through import and through require", () => {
    const printed = JSON.parse(run("lint --format=json").stdout);
    const returned = node(`import { createRequire } from "node:module";
      import { lint } from "keyschema/lint";
      const required = createRequire(process.cwd() + "/")("keyschema/lint");
      console.log(JSON.stringify([await lint({}), await required.lint({})]));`);
    expect(JSON.parse(returned)).toEqual([printed, printed]);
  });

  test("warnings alone pass, and a pipe gets source lines but no colour or progress", () => {
    const { status, stdout, stderr } = run("lint --rule overlap=warning --rule unused-schema=off");
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    expect(stdout).toContain("  3 | export const loadCart");
    expect(stdout).toMatch(/\n0 errors, 2 warnings \(2 schemas\)\n$/);
    expect(stdout).not.toContain("\x1b");
  });

  test("takes its settings from package.json, and flags override them", () => {
    const cwd = "configured";
    expect(run("lint --rule unused-schema=off", { cwd })).toEqual({
      status: 1,
      stdout: expect.stringMatching(/^::warning file=keys.ts,line=2,.*title=glued-placeholder::/),
      stderr: "keyschema: 1 warning, and the limit is 0\n",
    });
    const { status, stdout } = run("lint --rule unused-schema=off --format sarif --max-warnings 1", { cwd });
    expect([status, JSON.parse(stdout).version]).toEqual([0, "2.1.0"]);
  });
});

test("lock records the schemas, so that lint fails when one changes", () => {
  const cwd = "locked";
  expect(run("lock", { cwd })).toEqual({
    status: 0,
    stdout: "Wrote 1 schema to keyschema.lock.json\n",
    stderr: "",
  });
  writeFiles(folder, { "locked/keys.ts": declare("user", "member:<id>") });
  expect(run("lint", { cwd })).toMatchObject({ status: 1, stdout: expect.stringContaining("key-changed") });
});

test("list, lock and audit name what they leave out, and lock stops at a conflict", () => {
  const cwd = "partial";
  const source = `${declare("user", "user:<id>")}export const other = schema(load());\n`;
  writeFiles(folder, { "partial/keys.ts": source });
  for (const command of ["list", "lock", "audit"]) {
    expect(run(command, { cwd, input: "user:1\n" })).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/^keyschema: keys\.ts:3: The template of other [^\n]+\n$/),
    });
  }
  writeFiles(folder, { "partial/keys.ts": `<<<<<<< HEAD\n${source}=======\n>>>>>>> main\n` });
  expectOneLineFailure(run("lock", { cwd }), "keys.ts:1 has conflict markers");
});

describe("audit", () => {
  test("counts standard input by schema and shape, and fails on unmatched keys", () => {
    const input = "session:p:d\nsession:clock:p\nsession:q:d\nlegacy:1:cart\nlegacy:ann:cart\n";
    const { status, stdout } = run("audit --format json", { input });
    expect(status).toBe(1);
    expect(JSON.parse(stdout)).toEqual({
      total: 5,
      schemas: [
        { name: "clock", template: "session:clock:<project_id>", count: 1 },
        { name: "session", template: "session:<project_id>:<device_id>", count: 2 },
      ],
      unmatched: [{ shape: "legacy:*:cart", count: 2 }],
    });
  });

  test("says so when the dump is empty, or in a legacy code page", () => {
    expect(run("audit").stderr).toBe("keyschema: the dump holds no keys\n");
    writeFileSync(join(folder, "app/latin1.txt"), "session:café:d\nsession:p:d\n", "latin1");
    expect(run("audit --keys latin1.txt").stderr).toContain("1 line held bytes that are not UTF-8");
  });

  test("reads --keys, and passes when every key matches", () => {
    writeFiles(folder, { "app/keys.txt": '1) "session:p:d"\r\n' });
    const { status, stdout } = run("audit --keys keys.txt");
    expect([status, stdout.split("\n").at(-2)]).toEqual([0, "1 key, 0 unmatched"]);
  });
});

test("--help and --version", () => {
  const { version } = JSON.parse(readFileSync(join(projectRoot, "package.json"), "utf8"));
  expect(run("--version")).toEqual({ status: 0, stdout: `${version}\n`, stderr: "" });
  expect(run("--help")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/lint.*list.*lock.*audit/s),
  });
  expect(run("audit -h")).toMatchObject({ status: 0, stdout: expect.stringContaining("--keys FILE") });
});

describe("one line and status 2", () => {
  test.each([
    ["", "no command"],
    ["constructor", 'unknown command "constructor": use lint, list, lock, audit or store'],
    ["--format json lint", "expected a command before --format"],
    ["lint --fromat json", "unknown flag --fromat"],
    ["lint --dry-run", "--dry-run needs --fix"],
    ["lint --fix=yes", "--fix takes no value"],
    ["lint --fix --into keys.json", "name a .ts or .js file"],
    ["lock --keys a", "unknown flag --keys"],
    ["lint --format", "--format needs a value"],
    ["lint --project --format=json", "--project needs a value"],
    ["list --format sarif", "use table, json, markdown or html"],
    ["lint --format a\n\x1b[2J", "a\\u000a\\u001b[2J"],
    ["lint --rule overlap", "NAME=off|warning|error"],
    ["lint --rule overlaps=off", 'unknown rule "overlaps"'],
    ["lint --rule overlap=warn", 'unknown severity "warn"'],
    ["lint --max-warnings -1", "whole number"],
    ["lint nowhere", "nowhere"],
    ["lint --project nowhere.json", "nowhere.json"],
    ["audit --keys nowhere.txt", "nowhere.txt does not exist"],
    ["audit --keys .", "is a folder"],
  ])("keyschema %j", (args, cause) => expectOneLineFailure(run(args), cause));

  test("a broken package.json", () => expectOneLineFailure(run("lint", { cwd: "broken" }), "package.json"));

  test("without ts-morph", () => expectOneLineFailure(withoutTsMorph, "ts-morph"));

  test("an unknown rule, which is checked before ts-morph is loaded", () =>
    expectOneLineFailure(badRuleWithoutTsMorph, 'unknown rule "overlapp"'));
});

describe.skipIf(process.platform === "win32")("pipes", () => {
  const pipeListInto = (reader: string) =>
    spawnSync("bash", ["-o", "pipefail", "-c", `"$0" list --format json | ${reader}`, bin], {
      cwd: join(folder, "large"),
      encoding: "utf8",
    });

  test("output larger than a pipe's buffer arrives whole", () => {
    expect(JSON.parse(pipeListInto("cat").stdout).schemas).toHaveLength(1500);
  });

  test("a closed pipe ends quietly", () => {
    expect(pipeListInto("head -1")).toMatchObject({ status: 0, stdout: "{\n", stderr: "" });
  });
});

// The `script` of util-linux gives the command a real terminal.
describe.runIf(process.platform === "linux" && existsSync("/usr/bin/script"))("on a terminal", () => {
  const inTerminal = (args: string, NO_COLOR = "") =>
    spawnSync("script", ["-qec", `"${bin}" ${args}`, "/dev/null"], {
      cwd: join(folder, "app"),
      encoding: "utf8",
      env: { ...process.env, TERM: "xterm", NO_COLOR },
    }).stdout;

  test("progress is erased before the coloured report", () => {
    expect(inTerminal("lint")).toMatch(/Linting: \d of 3 files\r\x1b\[Kcart\.ts.*\x1b\[31merror/s);
  });

  test("audit counts keys as it goes, and NO_COLOR turns colour off", () => {
    writeFiles(folder, { "app/many.txt": "session:p:d\n".repeat(10_000) });
    const output = inTerminal("audit --keys many.txt", "1");
    expect(output).toContain("Auditing: 10,000 keys");
    expect(output).not.toMatch(/\x1b\[\d+m/);
  });

  test("audit does not wait for keys to be typed", () => {
    expect(inTerminal("audit")).toContain("no keys to audit");
  });
});
