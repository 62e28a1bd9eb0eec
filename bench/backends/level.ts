import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ClassicLevel } from "classic-level";
import { levelBackend } from "../../src/store/backends/level.js";

export default {
  async open() {
    const dir = await mkdtemp(join(tmpdir(), "keyschema-bench-"));
    const db = new ClassicLevel<string, Uint8Array>(dir, { valueEncoding: "view" });
    await db.open();
    return {
      backend: levelBackend(db),
      bare: {
        get: (key: string) => db.get(key),
        set: (key: string, bytes: Uint8Array) => db.put(key, bytes),
        getMany: (keys: string[]) => db.getMany(keys),
        setMany: (entries: [string, Uint8Array][]) =>
          db.batch(entries.map(([key, value]) => ({ type: "put", key, value }))),
      },
      async close() {
        await db.close();
        await rm(dir, { recursive: true });
      },
    };
  },
};
