import { describe, expect, test } from "vitest";
import { IMPORTS, lintFiles, messagesOf } from "./project.js";

const adviceFor = async (source: string) => (await messagesOf("hand-written-key", source)).join("\n");

describe("escaping", () => {
  test.each([
    ["a string", "(step: string) => redis.get(`step:${step}:done`)"],
    ["an untyped value", "(id) => redis.get(`user:${id}`)"],
    ["a key in braces", "const tagged = (text: string) => `{${text}}`; redis.get(tagged(`book:${id}`))"],
    ["a function's result", "const hourOf = (at: Date) => at.toISOString(); redis.get(`h:${hourOf(at)}`)"],
    ["one of several prefixes", 'const P = { a: "x:a" } as const; (k: "a") => redis.get(`${P[k]}:${1 * n}`)'],
    ["a string cast to a number", "(id: string) => redis.get(`user:${id as unknown as number}`)"],
    ["a number before a minus sign", "(a: number, b: number) => redis.get(`n-${a}-${b}`)"],
    ["the project's own Number", "const Number = (x) => x; redis.get(`n:${Number(a)}`)"],
  ])("is turned off for %s", async (_, source) => {
    expect(await adviceFor(source)).toMatch(/^Declare this key: schema\("[^"]+", \{ escape: false \}\)/);
  });

  test.each([
    ["numbers", "(id: number, user: { age: bigint }) => redis.get(`user:${id}:${user.age}`)"],
    ["a union of words", '(state: "open" | "closed", on: boolean) => redis.get(`s:${state}:${on}`)'],
    ["arithmetic", "const hour = Math.floor(now / 3600); redis.get(`h:${hour}`)"],
    ["a hex digest", 'redis.get(`h:${createHash("sha1").update(body).digest("hex")}`)'],
    ["a new UUID", 'import { randomUUID } from "node:crypto"; redis.get(`job:${randomUUID()}`)'],
  ])("stays on for %s", async (_, source) => {
    expect(await adviceFor(source)).toMatch(/^Declare this key: schema\("[^"]+"\)/);
  });

  test("a declared schema that may build other bytes comes with a warning", async () => {
    const source = 'const a = schema("a:<id>"), b = schema("b:<id:uuid>");\n';
    expect(await adviceFor(`${source}(id: number) => redis.get("a:" + id)`)).toBe(
      'Build this key with a, which declares "a:<id>"',
    );
    expect(await adviceFor(`${source}redis.get("a:" + id)`)).toContain("Only escape: false keeps");
    expect(await adviceFor(`${source}redis.get("b:" + id)`)).toContain("Check that <id:uuid> writes");
    expect(await adviceFor(`${source}redis.get("a:" + id.toLowerCase())`)).toContain(
      "Pass id.toLowerCase() as <id>",
    );
  });
});

test.each([
  ["redis.get(`code:${email.trim().toLowerCase()}`)", "Pass email.trim().toLowerCase() as <email>"],
  [
    'redis.get(`tag:${title.toLowerCase().replaceAll(" ", "-")}`)',
    'Pass title.toLowerCase().replaceAll(" ", "-") as <title>',
  ],
  ["(at: Date) => redis.get(`day:${at}`)", "Pass String(at) as <at>"],
  ['(id?: string) => redis.get("user:" + id)', 'Pass "" + id as <id>'],
  ['(id?: string) => redis.get(["user", id].join(":"))', "Pass [id].join() as <id>"],
  [
    "const keyOf = (h) => { const k = `Page:${h}`; return k.toLowerCase(); }; redis.get(keyOf(h))",
    "Keep the .toLowerCase() that the whole key goes through",
  ],
  ["function keyOf(h) { return `Page:${h}` } redis.get(keyOf(h).trim())", "Keep the .trim()"],
  ['redis.get(["a", b].map(tidy).join(":"))', "Keep what the .map() does"],
  ['redis.get(["a", b].filter(Boolean).join(":"))', "the filter drops an item needs another schema"],
])("the advice for %s keeps each step", async (source, advice) => {
  expect(await adviceFor(source)).toContain(advice);
});

test.each([
  ["`code:${createShortDigest(code)}`", "code:<code>"],
  ['`h:${createHash("sha1").update(html).digest("hex")}`', "h:<html>"],
  ["`u:${getUserId(req)}:${generateToken()}`", "u:<user_id>:<token>"],
  ["`${PREFIXES[kind]}:${id}`", "<prefix>:<id>"],
  ['`book:${id}${tag ? `:${tag}` : ""}`', "book:<id><tag>"],
])("a placeholder in %s is named for its value", async (key, template) => {
  expect((await lintFiles(`redis.get(${key})`)).findings).toMatchObject([{ template }]);
});

describe("overlaps that escape: false causes", () => {
  const overlapsOf = async (...templates: string[]) => {
    const lines = templates.map((each, index) => `const s${index} = schema("${each}", { escape: false });`);
    const { findings } = await lintFiles({ "keys.ts": IMPORTS + lines.join("\n") });
    return findings.filter(({ rule }) => rule === "overlap");
  };

  test("are one warning, on the schema whose value can swallow the others' text", async () => {
    expect(
      await overlapsOf("crawl:<id>:jobs", "crawl:<id>", "crawl:<id>:done", "crawl:<id>:x"),
    ).toMatchObject([
      {
        severity: "warning",
        template: "crawl:<id>",
        message: expect.stringMatching(/as s1 has escape: false\. It overlaps 2 more schemas in this way$/),
      },
    ]);
  });

  test("include those of a template that needs it", async () => {
    expect(await overlapsOf("a:<x><y>", "a:<x>:b")).toMatchObject([
      { severity: "warning", template: "a:<x><y>" },
    ]);
  });

  test("go to the schema that has the most", async () => {
    expect(await overlapsOf("<a>|<b>", "x:<id>", "y:<id>")).toMatchObject([{ template: "<a>|<b>" }]);
  });

  test("a schema that overlaps many, even when escaped, is one error", async () => {
    expect(await overlapsOf("<type>:uid", "x:<id>", "y:<id>", "z:<id>")).toMatchObject([
      { severity: "error", template: "<type>:uid", message: expect.stringContaining("2 more schemas") },
    ]);
  });

  test("do not include one that escaping would leave", async () => {
    expect(await overlapsOf("s:<a>:<b>", "s:clock:<a>")).toMatchObject([{ severity: "error" }]);
  });
});
