import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { afterAll, beforeAll, expect, test } from "vitest";
import { loadDefinition } from "../../scripts/servers/catalog.js";
import { packagePath } from "../../scripts/servers/definitions/miniflare.js";
import { installTarball, writeFiles } from "../support/packed.js";
import { describeServer } from "../support/servers.js";
import { visit } from "./browser.js";
import { expected, vectorsText } from "./expected.js";

let folder: string;

beforeAll(() => {
  ({ folder } = installTarball());
  cpSync(new URL("program", import.meta.url), folder, { recursive: true });
  writeFiles(folder, { "vectors.js": `export default ${JSON.stringify(vectorsText)};` });
});
afterAll(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));

/** Neither Workers nor browsers resolve packages. For this platform, importing a Node module is an error. */
function bundle(entry: string): string {
  const entryPoints = [join(folder, entry)];
  const built = buildSync({ entryPoints, bundle: true, format: "esm", platform: "browser", write: false });
  return built.outputFiles[0]!.text;
}

const commands = {
  node20: [],
  node22: [],
  node24: [],
  bun: ["--no-install"],
  // With no permission granted.
  deno: ["run", "--cached-only", "--no-prompt", "--node-modules-dir=manual"],
};

for (const [name, args] of Object.entries(commands)) {
  describeServer(name, name, () => {
    test("runs the program", async () => {
      const { path } = (await loadDefinition(name)) as any;
      // No update check and no crash report; caches go with the folder.
      const env = { HOME: folder, DO_NOT_TRACK: "1", DENO_NO_UPDATE_CHECK: "1" };
      const output = execFileSync(path, [...args, "command.js"], { cwd: folder, env, timeout: 50_000 });
      expect(JSON.parse(String(output))).toEqual(expected);
    });
  });
}

describeServer("miniflare", "Workers", () => {
  test("runs the program without nodejs_compat", async () => {
    const { Miniflare } = createRequire(import.meta.url)(packagePath);
    const worker = new Miniflare({
      modules: true,
      script: bundle("worker.js"),
      compatibilityDate: "2025-01-01",
      host: "127.0.0.1",
      // Otherwise it downloads a sample of `request.cf`.
      cf: false,
    });
    try {
      const response = await worker.dispatchFetch(await worker.ready);
      const text = await response.text();
      expect(response.status, text).toBe(200);
      expect(JSON.parse(text)).toEqual({ observed: expected, buffer: "undefined" });
    } finally {
      await worker.dispose();
    }
  });
});

describeServer("chromium", "Chromium under a strict Content Security Policy", () => {
  test.each([
    ["with one violation by default", "", ["eval"]],
    ["with none under KEYSCHEMA_NO_CODEGEN", "?no-codegen", []],
  ])("runs the program %s", async (_, query, violations) => {
    const scripts = {
      "/page.js": readFileSync(join(folder, "page.js"), "utf8"),
      "/observe.js": bundle("observe.js"),
    };
    expect(await visit(folder, scripts, query)).toEqual({
      program: { result: expected, violations },
      // The policy does refuse generated code, and a repeated attempt would be counted.
      control: { result: ["EvalError", "EvalError"], violations: ["eval", "eval"] },
    });
  });
});
