import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, it, vi } from "vitest";
import { memoryBackend } from "../../../src/store/backends/memory/index.js";
import type { Backend } from "../../../src/store/contract/backend.js";
import { StoreError } from "../../../src/store/contract/errors.js";
import { testBackend } from "../../../src/store/testing/index.js";

type Memory = ReturnType<typeof memoryBackend>;

/** Runs the suite's tests whose title has `part`, and gives the titles of those that fail. */
async function failures(create: () => Backend, part = "") {
  const runs: Promise<string[]>[] = [];
  testBackend("backend", create, {
    describe: (_, define) => define(),
    it(title, _, run) {
      if (title.includes(part))
        runs.push(
          run({ skip() {} }).then(
            () => [],
            () => [title],
          ),
        );
    },
  });
  expect(runs).not.toEqual([]);
  return (await Promise.all(runs)).flat();
}

const changed = (change: (inner: Memory) => Partial<Backend>) => (): Backend => {
  const inner = memoryBackend();
  return { ...inner, ...change(inner) };
};

const mapKeys = (map: (key: string) => string) => (): Backend => {
  const inner = memoryBackend();
  return {
    get: (key) => inner.get(map(key)),
    set: (key, value, options) => inner.set(map(key), value, options),
    delete: (key) => inner.delete(map(key)),
  };
};

const listWhere = (matches: (key: string, prefix: string) => boolean) =>
  changed((inner) => ({
    async *list(prefix) {
      for await (const key of inner.list("")) if (matches(key, prefix)) yield key;
    },
  }));

const overMap = (onSet: (value: Uint8Array) => Uint8Array, onGet: typeof onSet) => (): Backend => {
  const map = new Map<string, Uint8Array>();
  return {
    get: async (key) => map.get(key) && onGet(map.get(key)!),
    set: async (key, value) => void map.set(key, onSet(value)),
    delete: async (key) => void map.delete(key),
  };
};
const copy = (value: Uint8Array) => new Uint8Array(value);

it.concurrent.each<[string, string, () => Backend]>([
  ["drops a TTL", "entries expire", changed((inner) => ({ set: (key, value) => inner.set(key, value) }))],
  [
    "drops a batch's TTL",
    "entries expire",
    changed((inner) => ({ setMany: (batch) => inner.setMany(batch) })),
  ],
  [
    "keeps an old TTL",
    "entries expire",
    changed((inner) => {
      const ttls = new Map<string, number | undefined>();
      return {
        set(key, value, options) {
          ttls.set(key, options?.ttlMs ?? ttls.get(key));
          return inner.set(key, value, { ttlMs: ttls.get(key) });
        },
      };
    }),
  ],
  [
    "lists expired keys",
    "entries expire",
    changed((inner) => {
      const written = new Set<string>();
      return {
        set: (key, value, options) => (written.add(key), inner.set(key, value, options)),
        async *list(prefix) {
          yield* [...written].filter((key) => key.startsWith(prefix));
        },
      };
    }),
  ],
  [
    "overflows a long TTL",
    "years",
    changed((inner) => ({
      set: (key, value, options) => inner.set(key, value, { ttlMs: options?.ttlMs && options.ttlMs | 0 }),
    })),
  ],
  ["folds case", "keys are exact", mapKeys((key) => key.toLowerCase())],
  ["trims keys", "keys are exact", mapKeys((key) => key.trim())],
  ["normalises keys", "keys are exact", mapKeys((key) => key.normalize())],
  ["ends a key at NUL", "NUL", mapKeys((key) => key.split("\0")[0]!)],
  ["truncates keys", "huge key", mapKeys((key) => key.slice(0, 1024))],
  ["truncates values", "huge value", overMap((value) => copy(value.subarray(0, 65_535)), copy)],
  ["keeps the caller's array", "changing an array", overMap((value) => value, copy)],
  ["hands out its own array", "changing an array", overMap(copy, (value) => value)],
  ["copies a Buffer with slice", "changing an array", overMap((value) => value.slice(), copy)],
  [
    "loses the empty value",
    "exact bytes",
    changed((inner) => ({
      get: (key) => inner.get(key).then((value) => (value?.length ? value : undefined)),
    })),
  ],
  [
    "takes a prefix as a glob",
    "pattern",
    listWhere((key, prefix) => key.startsWith(prefix.replace(/\*$/, ""))),
  ],
  [
    "takes a prefix as LIKE does",
    "pattern",
    listWhere((key, prefix) => key.startsWith(prefix.replace(/%$/, ""))),
  ],
  [
    "guesses the end of a range",
    "any script",
    listWhere((key, prefix) => key >= prefix && key < `${prefix}\uffff`),
  ],
  [
    "lists one page",
    "many pages",
    changed((inner) => ({
      async *list(prefix) {
        let count = 0;
        for await (const key of inner.list(prefix)) if (count++ < 1000) yield key;
      },
    })),
  ],
  [
    "cuts a batch short",
    "1,000 keys",
    changed((inner) => ({ deleteMany: (keys) => inner.deleteMany(keys.slice(0, 1000)) })),
  ],
  [
    "lets a batch's first write win",
    "1,000 keys",
    changed((inner) => ({ setMany: (batch) => inner.setMany(batch.toReversed()) })),
  ],
  [
    "stops halfway on an abort",
    "aborted",
    changed((inner) => ({
      async set(key, value, options) {
        await inner.delete(key);
        options?.signal?.throwIfAborted();
        await inner.set(key, value, options);
      },
    })),
  ],
])("catches a backend that %s", async (_, title, create) => {
  expect(await failures(create, title)).toHaveLength(1);
});

it("passes a backend of three methods", async () => {
  expect(await failures(mapKeys((key) => key))).toEqual([]);
});

it("lets a backend refuse what is huge, but only with the right code", async () => {
  const refusing = (error: Error) =>
    changed((inner) => ({
      set: (key, value) => (key.length + value.length > 1000 ? Promise.reject(error) : inner.set(key, value)),
    }));
  expect(await failures(refusing(new StoreError("too_large", "Too large.")), "huge")).toEqual([]);
  expect(await failures(refusing(new StoreError("backend_failed", "Failed.")), "huge")).toHaveLength(2);
});

it("leaves a shared server as it was, and closes each backend", async () => {
  const server = memoryBackend();
  await server.set("theirs", Uint8Array.of(1));
  const close = vi.fn(async () => {});
  const create = vi.fn(() => ({ ...server, close }));
  expect(await failures(create)).toEqual([]);
  const left = [];
  for await (const key of server.list("")) left.push(key);
  expect(left).toEqual(["theirs"]);
  expect(close).toHaveBeenCalledTimes(create.mock.calls.length);
});

it("runs whole under node:test, on a backend that has every member under test", async () => {
  const file = fileURLToPath(new URL("under-node-test.ts", import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, [
    "--import=tsx",
    "--test-reporter=tap",
    file,
  ]);
  expect(stdout).toMatch(/# pass [1-9]\d\n# fail 0\n# cancelled 0\n# skipped 0\n/);
});
