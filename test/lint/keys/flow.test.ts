import { describe } from "vitest";
import { findsMarkedKeys } from "./marked.js";

describe("through objects", () => {
  findsMarkedKeys({
    "an interface and an abstract class": `
      interface Shelf { drop(name: string): void }
      interface Bin { drop(name: string): void }
      class Remote implements Shelf { drop(name) { redis.unlink(name); } }
      abstract class Base { abstract load(name: string): void; protected abstract name(): string; f() { redis.get(this.name()); } }
      class Real extends Base {
        load(name) { redis.get(name); }
        name() { return §; } // key
      }
      (a: Shelf) => a.drop(§); // key
      (a: Base) => a.load(§); // key
      (a: Bin) => a.drop(§);`,
    "a type that a factory's result fits": `
      type Shelf = { read: (name: string) => string; drop: (name: string) => void };
      export const create = () => ({ read: (name) => redis.get(name), drop(name) { redis.del(name); } });
      (a: Shelf) => a.read(§); // key
      ({ b }: { b: Pick<ReturnType<typeof create>, "drop"> }) => b.drop(§); // key`,
    "a service from a container": `
      class Shelf { read(name) { redis.get(name); } }
      Container.get(Shelf).read(§); // key`,
    constructors: `
      class Latch { constructor(private name: string, private note?: string) {} take() { redis.set(this.name, this.note); } }
      class Task { constructor(options: { name: string }) { new Latch(options.name); } }
      class Plain extends Task {}
      class Sweep extends Task { constructor() { super({ name: § }); } } // key
      new Plain({ name: § }); // key
      new Latch("a", §);`,
    "a key object": `
      class Slot { constructor(readonly key: string, readonly field: string) {} }
      const read = (slot: Slot) => redis.hget(slot.key, slot.field);
      read(new Slot(§, "a")); // key
      read({ key: §, field: "a" }); // key
      read(new Slot("a", §));`,
    "a field of a JavaScript class": {
      "app.js": `
        class Latch { constructor(name) { this.name = name; } take() { redis.get(this.name); } }
        class Other { constructor(name) { this.name = name; } }
        new Latch(§); // key
        new Other(§);`,
    },
    "a facade that mixins fill in": {
      "store/index.js": "module.exports = require(`./${process.env.DRIVER}`);",
      "store/records.js": `
        module.exports = function (api) {
          api.readRecord = (key) => api.client.hgetall(key);
          api.delete = (key) => api.client.del(key);
        };`,
      "app.js": `
        const data = require("./store");
        data.readRecord(§); // key
        data.delete(§); // key
        other.delete(§);`,
    },
    "an alias of module.exports": {
      "shelf.js": "const Shelf = module.exports; Shelf.read = (name) => redis.get(name);",
      "box.js": "const Box = {}; Box.read = (name) => redis.get(name); module.exports = Box;",
      "app.js": `
        require("./shelf").read(§); // key
        require("./box").read(§); // key`,
    },
    "a table of builders in the settings": {
      "settings.js": `module.exports = { names: { bookLoans({ id }) { return §; } } }; // key`,
      "app.js": `const keys = require("@acme/settings").names; redis.get(keys.bookLoans({ id }));`,
    },
  });
});

describe("through functions", () => {
  findsMarkedKeys({
    "a decorator's option": `
      const Memo = ({ keyOf }) => (_, __, method) => { method.value = (...args) => redis.get(keyOf(...args)); };
      class Books {
        @Memo({ keyOf: (id) => § }) a() {} // key
        @Memo({ keyOf: (id) => §, note: () => "a" }) b() {} // key
        @Other({ keyOf: (id) => § }) c() {}
      }`,
    "a caching decorator of another package": `
      class Books {
        @Cacheable({ key: (id) => \`book:\${id}\`, ttl: 5 }) a() {} // key
        @Cacheable({ tag: (id) => \`book:\${id}\` }) b() {}
      }`,
    "an injected function": `
      const a = ({ claim }) => claim(§); // key
      a({ claim: (key) => redis.set(key, 1) });
      const b = (claim) => claim(§); // key
      b((key) => redis.set(key, 1));
      const c = (claim) => claim(§);
      c((text) => log(text));`,
    "a function that a factory made, or a package wrapped": `
      const makeReader = () => (name) => redis.get(name);
      const read = makeReader(), slow = throttle((name) => redis.get(name));
      read(§); // key
      slow(§); // key`,
    "a helper that several callbacks share": `
      const inBatches = (list, work) => work(list.slice(0, 9));
      inBatches([§], (some) => redis.del(some)); // key
      inBatches([§], (some) => log(some));`,
    "forwarded arguments": `
      const write = (...args) => redis.set(...args);
      write(§, "a"); // key
      write("a", §);`,
    "a key inside a wrapper's": `
      const tagged = (text) => \`{\${text}}\`; // key
      redis.get(tagged(\`loan:\${id}\`)); // key
      const guard = (what) => redis.set(\`lock:\${what}\`, 1); // key
      guard(\`loan:\${id}\`); // key
      guard(\`\${first} \${last}\`);
      const open = (groupName) => redis.get(\`group:\${groupName}\`); // key
      open(\`staff:\${id}\`);`,
  });
});

describe("through lists", () => {
  findsMarkedKeys({
    tuples: `
      const add = (rows) => rows.forEach((row) => redis.zadd(row[0], 1, row[1]));
      const put = (rows) => { for (const [name, value] of rows) redis.set(name, value); };
      add([[§, "a"]]); // key
      add(ids.map((id) => ["a", §]));
      put([[§, "a"]]); // key
      put([["a", §]]);`,
    "the names of an object": `
      const rows = {};
      rows[§] = 1; // key
      rows.a = §;
      redis.mset(rows);
      for (const [name] of Object.entries({ [§]: 1 })) redis.del(name); // key`,
    "the keys of a map": `
      const counts = new Map(), seen = new Map();
      counts.set(§, 1); // key
      seen.set(§, 1); // key
      counts.set("a", §);
      for (const [name, count] of counts.entries()) redis.incrby(name, count);
      redis.del(...seen.keys());`,
    "helpers of lists": `
      redis.del(["a"].concat(ids.map((id) => §))); // key
      for (const some of _.chunk([§], 9)) redis.del(some); // key
      async.each([§], (name) => redis.del(name)); // key`,
    "a table": `
      const builders = {
        book: (id) => §, // key
        loan: (id) => §, // key
      };
      redis.get(builders[kind](1));`,
  });
});

describe("where the checker fails", () => {
  findsMarkedKeys({
    "very deep code": {
      "deep.js": `exports.a = b${".c".repeat(6000)};`,
      "app.js": "cache.get(§); // key",
    },
    "a file outside its program": {
      ".gitignore": "made.js",
      "made.js":
        "class A { read(name) { this.it.store.get(name); redis.get(name); } }\nexports.read = (name) => new A().all.cache.get(name);",
      "app.ts": 'const made = require("./made"); redis.get(made.read(1).key);\ncache.get(§); // key',
    },
  });
});

describe("ways to build", () => {
  findsMarkedKeys({
    "a helper that joins a list": `
      const keyOf = (parts) => parts.map((part) => part.trim()).join(":");
      redis.incr(keyOf(["tries", ip])); // key`,
    "concat and format": `
      import { format } from "node:util";
      redis.get("a:".concat(id)); // key
      redis.get(format("a:%s", id)); // key`,
    "a prefix that is no constant": {
      "app.js": `
        var START = "a:";
        redis.get(START + id); // key
        class A {
          constructor() { this.prefix = "a:"; }
          f() { redis.get(this.prefix + id); } // key
        }`,
    },
  });
});
