import { describe, expect, test } from "vitest";
import { isTestPath } from "../../../src/lint/keys/test-files.js";
import { lintFiles } from "../project.js";
import { expectMarkedKeys, findsMarkedKeys } from "./marked.js";

const BY_TYPE = `
  import { Cluster, createClient } from "ioredis";
  class Timed extends Cluster {}
  interface Deps { main: Cluster | null }
  declare const a: Timed, b: Cluster[], c: Deps["main"], d: Pick<Cluster, "get">, e: Map<string, Cluster>;
  declare const f: Awaited<ReturnType<typeof createClient>>, other: Map<string, string>[];
  declare function lend<T>(work: (it: Cluster) => T): T;
  a.get(§); // key
  b[0]!.get(§); // key
  c?.get(§); // key
  d.get(§); // key
  e.get("a")!.get(§); // key
  f.get(§); // key
  lend((it) => it.get(§)); // key
  <T extends Cluster>(it: T) => it.get(§); // key
  other[0].get(§);`;

describe("clients", () => {
  findsMarkedKeys({
    "by type, with no node_modules": BY_TYPE,
    "by type, from an installed package": {
      "node_modules/ioredis/index.d.ts":
        "export class Cluster { get(key: string): string }; export function createClient(): Promise<Cluster>",
      "app.ts": BY_TYPE,
    },
    "a field of a base class": `
      import R from "ioredis";
      abstract class Base { protected readonly main: R }
      class Books extends Base { f() { this.main.get(§); } } // key`,
    "injected by a token": `
      class A {
        constructor(@Inject(CACHE_MANAGER) private a: any, @InjectRedis() private b, @Inject("REDIS") private c, @Inject(HTTP) private d) {}
        a1() { this.a.get(§); } // key
        b1() { this.b.get(§); } // key
        c1() { this.c.get(§); } // key
        d1() { this.d.get(§); }
      }`,
    "passed to untyped code": {
      "books.js": `
        module.exports = function (link, seen) {
          link.get(§); // key
          seen.get(§);
        };`,
      "loans.js": `
        function Loans({ link }) { this.link = link; }
        Loans.prototype.find = function (id) { return this.link.get(§); }; // key
        module.exports = Loans;`,
      "app.js": `
        const Loans = require("./loans"), c = require("redis").createClient();
        require("./books")(c, new Map());
        new Loans({ link: c });`,
    },
    "set later, and fetched by a function": {
      "link.js": `
        const R = require("ioredis");
        class Link { constructor() { this.it = null; } open() { this.it = new R(); } safe() { return this.it; } }
        module.exports = new Link();`,
      "app.js": `
        const link = require("./link");
        const a = link.safe();
        a.get(§); // key
        link.it.del(§); // key`,
    },
    "made by a factory with several stores": {
      "stores.js": `
        const { Keyv } = require("keyv");
        const all = { a: new Keyv(), b: new Keyv() };
        module.exports = { open: (name) => all[name] };`,
      "app.js": `
        const { open } = require("./stores");
        const logs = open(kind);
        logs.get(§); // key`,
    },
    "sent a store's command elsewhere": `
      export function f(it, other) {
        it.hgetall("all");
        it.get(§); // key
        other.get(§);
      }`,
    "promisified commands": {
      "app.js": `
        const c = require("redis").createClient();
        const read = promisify(c.get).bind(c);
        const drop = util.promisify(c.del.bind(c));
        read(§); // key
        drop(§); // key
        class A {
          constructor() { this.write = promisify(c.set).bind(c); }
          f() { this.write(§, \`v\${id}\`); } // key
        }`,
      "link.js": `
        const c = require("redis").createClient();
        module.exports = { load: promisify(c.get).bind(c) };`,
      "other.js": `
        const link = require("./link"), { load } = require("./link");
        link.load(§); // key
        load(§); // key`,
    },
    "commands in lists": `
      c.sendCommand(["SET", §, \`v\${id}\`]); // key
      c.call("JSON.GET", §); // key
      c.multi([["incr", §], ["publish", §]]); // key
      c.xread("BLOCK", 0, "STREAMS", §, \`\${id}-0\`); // key
      socket.send("get", §);`,
    "scripts and chosen commands": `
      c.defineCommand("claim", { numberOfKeys: 2, lua });
      c.claim("a", §, \`v\${id}\`); // key
      redis.takeToken(§); // key
      redis[up ? "incr" : "decr"](§); // key
      redis.spublish(§, 1); redis.scanStream(§); redisLogger.note(§); redisKey.startsWith(§);`,
    "Workers' bindings": `
      const { LINKS } = c.env, pages = getEnv().PAGES;
      LINKS.get(§); // key
      pages.put(§, ""); // key
      NOTES.get(§); // key
      this.ctx.storage.put(§, 1); // key
      env.AVATARS.put(\`a/\${id}.png\`, body); env.UPLOADS.get(§); API.get(§);`,
    locks: `
      import { Mutex } from "redis-semaphore";
      import AsyncLock from "async-lock";
      const lock = new AsyncLock();
      new Mutex(c, §); // key
      this.lockService.acquire(§); // key
      lock.acquire(§, work);`,
    "a cache whose code is in another package": `
      import { cache, withCache } from "@acme/cache";
      cache.getOrLoad(\`book:\${id}\`, load); // key
      cache.getOrSet({ key: §, factory }); // key
      const cacheKey = §; // key
      withCache(cacheKey, load);
      cache.deleteByPrefix(\`book:\${id}\`);`,
    "the other entries of a catalog of keys": `
      const CacheKeys = {
        book: (id) => \`book:\${id}\`, // key
        loan: (id) => \`loan:\${id}\`, // key
        loanChannel: (id) => \`loans:\${id}\`,
      };
      const format = {
        book: (id) => \`book:\${id}\`, // key
        loan: (id) => \`loan:\${id}\`,
      };
      redis.mget(CacheKeys.book(1), format.book(1));`,
    "what is named as a Redis key": `
      export const REDIS_KEYS = {
        book: (id) => §, // key
        bookChannel: (id) => §,
      };`,
  });
});

describe("no clients", () => {
  findsMarkedKeys({
    "a factory around an LRU": {
      "memo.js": `
        const { LRUCache } = require("lru-cache");
        module.exports = function (options) {
          const lru = new LRUCache(options), api = {};
          api.get = (key) => lru.get(key);
          return api;
        };`,
      "app.js": 'const cache = require("./memo")({ max: 100 }); cache.get(`book:${id}`);',
    },
    "caches in memory": `
      import NodeCache from "node-cache";
      class Table { rows = {}; get(key) { return this.rows[key]; } }
      interface Cache { get(key: string): unknown }
      class Simple implements Cache { #all = new Map(); get(key) { return this.#all.get(key); } }
      const aCache = new NodeCache(), bCache = new Table();
      aCache.get(§); bCache.get(§); memoryCache.get(§);
      (cache: Cache) => cache.get(§);
      function fill(cache) { cache.set(§, 1); }
      fill(new Map());`,
    "a memory cache that a mixin attaches": {
      "a.js":
        'module.exports = (Users) => { Users.cache = Users.bans.cache = new (require("quick-lru"))(); };',
      "b.js": "module.exports = (Users) => Users.cache.get(§) ?? Users.bans.cache.get(§);",
    },
    "a shim of the browser's storage": {
      "app.js": 'define(["storage"], (storage) => storage.getItem("book:" + id));',
    },
    "what a text helper adds": `
      const clip = (text) => (text.length > 80 ? \`\${text.slice(0, 80)} [more]\` : text);
      const cut = (text) => text.slice(0, 80) + "...";
      const complete = (url) => (url.includes("://") ? url : "https://" + url);
      redis.mget(clip(a), cut(b), complete(c), \`\${baseUrl}/books\`);`,
    patterns: "const drop = (it) => (it.endsWith('*') ? scan(it) : redis.del(it)); drop(`book:${id}:*`);",
  });
});

describe("settings", () => {
  const source = (mark: string): string => `
    import { db, remember, SlotCache } from "elsewhere";
    class Own extends Base {}
    class Leaf extends Own {}
    db.readRecord(\`a_\${id}\`, \`field_\${id}\`); ${mark}
    this.db.del("a", \`a_\${id}\`); ${mark}
    (slots: SlotCache) => slots.claim(\`a_\${id}\`); ${mark}
    new Leaf().claim(\`a_\${id}\`); ${mark}
    remember2(\`a_\${id}\`); ${mark}
    db.publish(\`a_\${id}\`);`;
  const clients = ["db", "SlotCache", "Own", "remember2"];

  test("calls on the names in clients take a key first", async () => {
    await expectMarkedKeys(source(""));
    await expectMarkedKeys(source("// key"), { clients });
    await expectMarkedKeys({
      "package.json": JSON.stringify({ keyschema: { clients } }),
      "a.ts": source("// key"),
    });
  });

  test("calls on the names in notClients take none, even through a wrapper", async () => {
    const calls = (mark: string): string => `
      class Slots { read(key) { return redis.get(key); } }
      pageCache.get(\`a:\${id}\`); ${mark}
      fake.hgetall(\`a:\${id}\`); ${mark}
      new Slots().read(\`a:\${id}\`); ${mark}
      redis.get(\`a:\${id}\`); // key`;
    await expectMarkedKeys(calls("// key"));
    await expectMarkedKeys(calls(""), { notClients: ["pageCache", "fake", "Slots"] });
  });

  test.each([
    [{ clients: [1] }, "options.clients must be a string or a list of strings"],
    [{ notClients: ["this.db"] }, 'a property or a type, such as "db", not "this.db"'],
    [{ clients: ["db"], notClients: ["db"] }, '"db" is in both clients and notClients'],
    [{ tests: "yes" }, "options.tests must be true or false"],
  ])("%j is refused", async (options, message) => {
    await expect(lintFiles("", options as never)).rejects.toThrow(message);
  });

  test("test files are read only when asked", async () => {
    const files = (mark: string) => ({
      "src/a.ts": "redis.get(`a:${id}`); // key",
      "src/a.spec.ts": `redis.get("a:" + id); ${mark}`,
    });
    await expectMarkedKeys(files(""));
    await expectMarkedKeys(files("// key"), { tests: true });
  });

  test("a test file is known by its name or its folder", () => {
    const tests = [
      "a.test.tsx",
      "a.e2e-spec.ts",
      "test/a.js",
      "a/__tests__/b.ts",
      "apps/api/e2e/lib.ts",
      "a_test.ts",
    ];
    const others = [
      "latest/a.ts",
      "contest.ts",
      "ab-tests/a.ts",
      "app/api/test/route.ts",
      "pages/api/test.ts",
    ];
    expect([...tests, ...others].filter(isTestPath)).toEqual(tests);
  });
});
