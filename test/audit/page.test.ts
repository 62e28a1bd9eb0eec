import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { type Browser, chromium, type Page } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { listCommand } from "../../src/cli/commands/list.js";
import { createProject, IMPORTS } from "../lint/project.js";
import { CHROMIUM_FLAGS } from "../runtimes/browser.js";
import { describeServer } from "../support/servers.js";
import { run } from "./command.js";

const SOURCE = `${IMPORTS}
export const session = schema("session:<token>", { ttl: "1h" });
export const cart = schema("cart:<script>", { ttl: "90s" });
export const odd = { '"><img src=x>': schema("odd&amp;:<b>") };`;

async function auditPage(keys: string[]) {
  const cwd = createProject({ "keys.ts": SOURCE, dump: keys.join("\n") });
  return (await run([cwd, "--keys", join(cwd, "dump"), "--format", "html"])).output;
}

test("no whole key appears", async () => {
  const keys = ["session:hunter", "reset:hunter", "hunter", "auth/hunter/data", "glob:*:hunter:x", "hunter#"];
  const html = await auditPage(keys);
  expect(html).not.toContain("hunter");
  for (const shape of ["reset:*", "auth/*/*", "glob:*:*:*"]) expect(html).toContain(`<code>${shape}</code>`);
});

describeServer("chromium", "the page in Chromium", () => {
  let browser: Browser;
  beforeAll(async () => {
    const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
    browser = await chromium.launch({ executablePath, args: CHROMIUM_FLAGS });
  });
  afterAll(() => browser?.close());

  async function open(html: string) {
    const page = await browser.newPage();
    onTestFinished(() => page.close());
    const problems: string[] = [];
    page.on("request", (request) => problems.push(request.url()));
    page.on("console", (message) => problems.push(message.text()));
    page.on("pageerror", (error) => problems.push(error.message));
    await page.setContent(html);
    return { page, problems };
  }
  const names = (page: Page) =>
    page.locator("table").first().locator("td:first-child:visible").allTextContents();

  test("an audit sorts, searches, keeps text as text, loads nothing and fits a phone", async () => {
    const shape = `<img/src=x>:${"long".repeat(9)}:*`;
    const sessions = Array.from({ length: 10 }, (_, index) => `session:${index}`);
    const { page, problems } = await open(
      await auditPage([...sessions, "cart:1", "cart:2", shape.replace("*", "1")]),
    );
    expect(await names(page)).toEqual(["session", "cart", '"><img src=x>']);
    expect(await page.locator(".chart .label").allTextContents()).toEqual(["session", "cart", shape]);
    expect(await page.locator("td code").allTextContents()).toEqual(
      expect.arrayContaining(["cart:<script>", "odd&amp;:<b>", shape]),
    );
    expect(await page.locator("img, b, main script").count()).toBe(0);

    const byTtl = page.getByRole("button", { name: "TTL" });
    await byTtl.click();
    await byTtl.click();
    expect(await names(page)).toEqual(['"><img src=x>', "cart", "session"]);
    await page.getByLabel("Search schemas").fill("<TOKEN> 1h");
    expect(await names(page)).toEqual(["session"]);
    expect(await page.locator("output").first().textContent()).toBe("1 of 3");

    await page.setViewportSize({ width: 360, height: 700 });
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(360);
    expect(problems).toEqual([]);
  });

  test("list gives a catalogue with each schema's template, TTL, type and source line", async () => {
    const source = `${IMPORTS}import { redisSet } from "keyschema/redis";
      export const Tags = redisSet(schema("tags:<id>", { ttl: "1d" }), "text");`;
    const { output } = await run([createProject({ "keys.ts": source }), "--format", "html"], listCommand);
    const { page, problems } = await open(output);
    expect(await page.locator("td").allTextContents()).toEqual([
      "Tags",
      "tags:<id>",
      "1d",
      "set",
      expect.stringMatching(/keys\.ts:3$/),
    ]);
    expect(problems).toEqual([]);
  });
});
