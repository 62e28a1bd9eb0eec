import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { dynamicSchema } from "../../src/index.js";
import { lint } from "../../src/lint/index.js";
import type { Finding, LintOptions } from "../../src/lint/report.js";

type Source = string | Record<string, string>;

async function findingsIn(source: Source, options: LintOptions = {}): Promise<Finding[]> {
  const cwd = mkdtempSync(join(tmpdir(), "keyschema-keys-"));
  try {
    for (const [path, text] of Object.entries(typeof source === "string" ? { "app.ts": source } : source)) {
      mkdirSync(dirname(join(cwd, path)), { recursive: true });
      writeFileSync(join(cwd, path), text);
    }
    const { findings } = await lint({ ...options, cwd });
    expect(findings.filter(({ rule }) => rule === "syntax-error")).toEqual([]);
    return findings.filter(({ rule }) => rule === "hand-written-key");
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

/** Each case is a name, the source, and the templates that it is given. */
function suggests(cases: [string, Source, ...string[]][]): void {
  test.each(cases)("%s", async (_, source, ...templates) => {
    expect((await findingsIn(source)).map(({ template }) => template)).toEqual(templates);
  });
}

const KEY = "`user:${id}`";
const USER = "user:<id>";

describe("clients", () => {
  suggests([
    ["ioredis", `import R from "ioredis"; const db = new R(); db.get(${KEY})`, USER],
    [
      "node-redis",
      `import { createClient } from "redis"; const c = await createClient().connect(); c.set(${KEY}, 1)`,
      USER,
    ],
    [
      "Upstash",
      `import { Redis as R } from "@upstash/redis"; const db = R.fromEnv(); db.json.get(${KEY})`,
      USER,
    ],
    ["Keyv", `const K = require("keyv"); const db = new K(); db.delete(${KEY})`, USER],
    [
      "cache-manager",
      `import { caching } from "cache-manager"; const c = await caching(); c.wrap(${KEY}, load)`,
      USER,
    ],
    [
      "unstorage",
      `import { createStorage } from "unstorage"; const s = createStorage(); s.getItem(${KEY})`,
      USER,
    ],
    ["Nitro's unstorage", `const s = useStorage("data"); s.setItem(${KEY}, 1)`, USER],
    ["Memcached", `import M from "memcached"; const m = new M(); m.getMulti([${KEY}], done)`, USER],
    ["Workers KV by type", `interface Env { users: KVNamespace } (e: Env) => e.users.put(${KEY}, "")`, USER],
    ["Workers KV by binding", `c.env.SESSIONS.get(${KEY})`, USER],
    [
      "an injected client",
      `import type { Cluster } from "ioredis"; class A { constructor(private db: Cluster) {} f() { this.db.del(${KEY}) } }`,
      USER,
    ],
    [
      "a field assigned in JavaScript",
      {
        "a.js": `const R = require("ioredis"); class A { constructor() { this.db = new R() } f() { this.db.get(${KEY}) } }`,
      },
      USER,
    ],
    [
      "a lazy factory",
      {
        "db.ts": `import R from "ioredis"; let c; export function open() { c ??= new R(); return c }`,
        "a.ts": `import { open } from "./db"; open().get(${KEY})`,
      },
      USER,
    ],
    ["a client known by its name", `ctx.redisConnection.expire(${KEY}, 5)`, USER],
    ["a command that only a store has", `anything.hGetAll(${KEY})`, USER],
    ["a command that a project added", `getRedis().getJson(${KEY})`, USER],
    ["a pipeline in a variable", `const p = redis.pipeline(); p.get(${KEY})`, USER],
    ["a chained transaction", `redis.multi().incr("n").get("m").expire(${KEY}, 5).exec()`, USER],
    [
      "the getKey of Nitro's cache",
      `defineCachedFunction(load, { name: \`n:\${x}\`, getKey: (id) => ${KEY} })`,
      USER,
    ],
    ["a vague name with a key-like string", `(client) => client.get(${KEY})`, USER],
    ["Redlock", `redlock.using([${KEY}], 500, work)`, USER],
  ]);
});

describe("key arguments", () => {
  suggests([
    ["not values, fields or members", "redis.hset(`a:${x}`, `b:${x}`, `c:${x}`)", "a:<x>"],
    ["every key of del", "redis.del(`a:${x}`, `b:${x}`)", "a:<x>", "b:<x>"],
    ["every other argument of mset", "redis.mset(`a:${x}`, `v:${x}`, `b:${x}`, 1)", "a:<x>", "b:<x>"],
    ["the names in mset's object", "redis.mset({ [`a:${x}`]: `v:${x}` })", "a:<x>"],
    ["entries", "keyv.setMany([{ key: `a:${x}`, value: `v:${x}` }])", "a:<x>"],
    ["the counted keys of a script", "redis.eval(lua, 1, `a:${x}`, `v:${x}`)", "a:<x>"],
    ["the named keys of a script", "redis.eval(lua, { keys: [`a:${x}`], arguments: [`v:${x}`] })", "a:<x>"],
  ]);
});

describe("ways to a client", () => {
  suggests([
    ["a variable used twice", `const k = ${KEY}; redis.get(k); redis.del(k)`, USER],
    ["a later assignment", `let k; if (id) k = ${KEY}; redis.get(k)`, USER],
    ["both branches", "redis.get(on ? `a:${x}` : (given ?? `b:${x}`))", "a:<x>", "b:<x>"],
    [
      "a helper in another file",
      {
        "keys.ts": `export const keys = { user: (id) => ${KEY} }`,
        "a.ts": `import { keys as k } from "./keys.js"; redis.get(k.user(1)); redis.del(k.user(2))`,
      },
      USER,
    ],
    [
      "a method of an injected class",
      `class K { of(id) { return ${KEY} } } class A { constructor(private k: K) {} f() { redis.get(this.k.of(1)) } }`,
      USER,
    ],
    ["a getter", `class A { get key() { return ${KEY} } f() { redis.get(this.key) } }`, USER],
    ["a field", `class A { k: string; constructor() { this.k = ${KEY} } f() { redis.get(this.k) } }`, USER],
    [
      "wrappers of wrappers",
      {
        "c.ts": "export default function read(ttl, k) { return low(k) } const low = (k) => redis.get(k)",
        "a.ts": `import load from "./c"; load(\`t:\${x}\`, ${KEY})`,
      },
      USER,
    ],
    [
      "a wrapper's options",
      `function once({ key, note }) { redis.get(key) } once({ key: ${KEY}, note: \`n:\${x}\` })`,
      USER,
    ],
    ["a wrapper method", `class S { read(k) { return redis.get(k) } } (s: S) => s.read(${KEY})`, USER],
    [
      "a wrapper that adds a prefix",
      `const read = (key) => redis.get("app:" + key);\nread(${KEY})`,
      "app:<key>",
      USER,
    ],
    ["a mapped list", `redis.mget(...ids.map((id) => ${KEY}))`, USER],
    ["a helper given to map", `const keyOf = (id) => ${KEY}; redis.mget(ids.map(keyOf))`, USER],
    [
      "a list that is filled and looped over",
      `const all = []; all.push(${KEY}); for (const k of all) redis.del(k)`,
      USER,
    ],
    ["forEach", `[${KEY}].forEach((k) => redis.del(k))`, USER],
    ["a cleaned key", `redis.get(${KEY}.replaceAll(" ", ""))`, USER],
    [
      "only the calls of a shared helper that make keys",
      `const tidy = (s) => s.trim(); redis.get(tidy(${KEY})); log(tidy(\`n:\${x}\`))`,
      USER,
    ],
    ["recursion", `const a = (k) => b(k), b = (k) => (on ? a(k) : k); redis.get(a(${KEY}))`, USER],
  ]);

  test("a key is reported where it is built, though its client is in a file that is not linted", async () => {
    const files = {
      "package.json": "{}",
      "keys.ts": `export const keyOf = (id) =>\n  ${KEY};`,
      "a.ts": `import { keyOf } from "./keys"; redis.get(keyOf(1))`,
    };
    expect(await findingsIn(files, { paths: ["keys.ts"] })).toMatchObject([
      { file: "keys.ts", line: 2, column: 3 },
    ]);
  });

  test("a schema outside the linted paths covers a key", async () => {
    const files = {
      "package.json": "{}",
      "keys.ts": 'import { schema } from "keyschema"; export const cart = schema("cart:<user_id>");',
      "a.ts": 'redis.get("cart:" + id)',
    };
    expect(await findingsIn(files, { paths: ["a.ts"] })).toMatchObject([
      {
        file: "a.ts",
        message: expect.stringContaining('Build this key with cart, which declares "cart:<user_id>"'),
      },
    ]);
  });
});

describe("templates", () => {
  suggests([
    ["concatenation", 'redis.get("job:" + req.params.jobId + ":done")', "job:<job_id>:done"],
    ["join", 'redis.get(["cart", user.id, "v" + 2].join("/"))', "cart/<user_id>/v2"],
    [
      "a list that sometimes grows",
      'const p = ["a", x]; if (y) p.push(y); redis.get(p.join(":"))',
      "a:<x><rest>",
    ],
    [
      "a helper that joins its arguments",
      'const k = (...p) => ["app", ...p].join(":"); redis.get(k("user", id))',
      "app:user:<id>",
    ],
    ["+=", 'let k = "user:"; k += id; redis.get(k)', USER],
    ["+= under a condition", "let k = `q:${x}:`; if (y) k += y; redis.get(k)", "q:<x>:<rest>"],
    [
      "constants of another file",
      {
        "c.ts": 'export enum P { User = "user" } export const V = 2',
        "a.ts": 'import { P, V } from "./c"; redis.get(`${P.User}:v${V}:${id}`)',
      },
      "user:v2:<id>",
    ],
    ["a prefix in a field", 'class A { private p = "user:"; f() { redis.get(this.p + id) } }', USER],
    ["a sample value", "const id = 7; redis.get(`user:${id}`)", USER],
    ["a key inside a key", `const base = ${KEY}; redis.get(\`lock:\${base}\`)`, "lock:user:<id>"],
    [
      "a helper inside a key",
      `const base = (id) => ${KEY}; redis.get(base(owner) + ":cart")`,
      "user:<owner>:cart",
    ],
    [
      "conversions",
      "redis.get(`a:${String(n)}:${email.toLowerCase()}:${getTenant()}`)",
      "a:<n>:<email:lower>:<tenant>",
    ],
    ["a choice of words", 'redis.get(`a:${isDraft ? "draft" : "live"}`)', "a:<is_draft:draft|live>"],
    ["repeats and namesakes", "redis.get(`${a.code}:${b.code}:${a.code}`)", "<code>:<code_2>:<code>"],
    ["arithmetic", 'redis.get(page + 1 + ":rows"); redis.get(`p:${page + 1}`)', "<page>:rows", "p:<page>"],
    ["a hash tag", "redis.get(`{user:${id}}:cart`)", "{{user:<id>}}:cart"],
  ]);

  test.each([
    [KEY, 'Declare this key: schema("user:<id>", { escape: false })'],
    [
      "`a:${x}${y}`",
      'schema("a:<x><y>", { escape: false }). Only escape: false keeps the existing keys: its values have no separator',
    ],
    [
      "`t:${stamp}`",
      'Only escape: false keeps the existing keys if <stamp> can hold a character such as ":"',
    ],
    ["`a-${x}-${y}`", 'if <x> can hold a character such as "-"'],
    ["`${x}->${y}`", 'cannot hold an angle bracket, so pass ">" as <greater_than>'],
    ["`\\ud800${x}`", "no template can hold its text"],
  ])("the message for %s", async (key, message) => {
    const [finding] = await findingsIn(`const stamp = new Date().toISOString(); redis.get(${key})`);
    expect(finding?.message).toContain(message);
  });

  test("a schema that covers the key is named, with its keyspace's prefix counted", async () => {
    const findings = await findingsIn(`
      import { keyspace, schema } from "keyschema";
      export const keys = keyspace({ profile: schema("user:<user_id>") }, { prefix: "app:" });
      redis.get(\`app:user:\${id}\`);
      redis.get(\`app:user:\${id}:cart\`);`);
    expect(findings.map(({ message }) => message)).toEqual([
      expect.stringMatching(/^Build this key with \S*profile, which declares "app:user:<user_id>"/),
      expect.stringContaining('Declare this key: schema("app:user:<id>:cart"'),
    ]);
  });

  test("a suggested template builds the key that the expression builds", async () => {
    const literal = fc.string({ unit: fc.constantFrom(..."ab:-_/.|{}<>%$`\\\"'é \n"), maxLength: 4 });
    const piece = fc.tuple(fc.constantFrom("x", "y", "z"), literal);
    const keys = fc
      .sample(fc.tuple(literal, fc.array(piece, { minLength: 1, maxLength: 4 })), { seed: 1, numRuns: 600 })
      .filter(([head, pieces]) => head || pieces.some(([, text]) => text));
    const quote = (text: string): string => JSON.stringify(text);
    const inTemplate = (text: string): string => quote(text).slice(1, -1).replace(/[`$]/g, "\\$&");
    const expressions = keys.map(([head, pieces], index) => {
      const items = [quote(head), ...pieces.flatMap(([name, text]) => [name, quote(text)])];
      const spans = pieces.map(([name, text]) => `\${${name}}${inTemplate(text)}`).join("");
      return [items.join(" + "), `[${items.join()}].join("")`, `\`${inTemplate(head)}${spans}\``][index % 3]!;
    });

    const findings = await findingsIn(
      expressions.map((expression) => `redis.get(${expression});`).join("\n"),
    );
    expect(findings).toHaveLength(keys.length);
    const values = { x: "x:1", y: "Y /%", z: 30, less_than: "<", greater_than: ">" };
    for (const { line, template, message } of findings) {
      const [head, pieces] = keys[line - 1]!;
      const escape = !message.includes("{ escape: false }");
      const expected = head + pieces.map(([name, text]) => values[name] + text).join("");
      expect(dynamicSchema(template!, { escape }).build(values), message).toBe(expected);
    }
  });
});

describe("not keys", () => {
  suggests([
    ["a React key", { "a.tsx": `<li key={${KEY}} />` }],
    [
      "URLs and routes",
      "axios.get(`/users/${id}`); app.get(`/v${n}/a`, f); cache.put(`https://a.test/${id}`, r)",
    ],
    ["log lines and SQL", "log.info(`user:${id}`); db.get(`SELECT * FROM t${n}`); cache.get(`SELECT ${n}`)"],
    ["CSS", "classList.add(`col-${n}`); style.set(`--gap-${n}`, 1)"],
    [
      "a Map called cache",
      `const cache = new Map(); cache.get(${KEY}); (kv: Map<string, 1>) => kv.has(${KEY})`,
    ],
    ["a Map in a field", `class A { redisCache = new Map(); f() { this.redisCache.set(${KEY}, 1) } }`],
    [
      "a class around a Map",
      `class C { m = new Map(); get(k) { return this.m.get(k) } } const cache = new C(); cache.get(${KEY})`,
    ],
    ["an LRU", `import Q from "quick-lru"; const cache = new Q(); cache.get(${KEY})`],
    ["Headers and URLSearchParams", `new Headers().set(${KEY}, ""); new URLSearchParams().get(${KEY})`],
    ["browser storage", `const cache = window.localStorage; cache.getItem(${KEY})`],
    [
      "a vague name with other text",
      "(client, store) => { client.get(`users/${id}`); store.set(`row-${id}`, 1) }",
    ],
    ["another package's client", `import got from "got"; const client = got.extend(); client.get(${KEY})`],
    ["a bucket", `env.FILES_BUCKET.get(${KEY})`],
    ["what a cache returned", `const entry = cache.get("a"); entry.get(${KEY})`],
    ["channels and patterns", "redis.publish(`c:${id}`, 1); redis.keys(`user:${id}:*`)"],
    ["fixed text", 'const P = "app:"; redis.get(P + "jobs"); redis.get(`${id}`)'],
    ["what is hashed", `redis.get(sha256(${KEY}))`],
    [
      "a namesake of a wrapper",
      `class A { read(k) { redis.get(k) } } class B { read(k) {} } new B().read(${KEY})`,
    ],
    ["a shadowed variable", `const k = ${KEY}; for (const k of list) redis.get(k)`],
    [
      "a key that a schema builds",
      'import { schema } from "keyschema"; const s = schema("a:<b>"); redis.get(s.build({ b: `x-${y}` }))',
    ],
  ]);
});
