import assert from "node:assert/strict";
import { assertHolds, bytes, sameBytes } from "./assertions.js";
import { type Checks, checksOf } from "./sandbox.js";

export const lifecycleChecks: Checks = {
  // A backend may ignore the signal, because the store races it anyway.
  async "an aborted call settles, and leaves nothing half done"({ backend, prefix, key }) {
    const options = { signal: AbortSignal.abort() };
    const [before, after] = [bytes("before"), bytes("and after")];
    const calls: [name: string, call: (key: string) => unknown, result: Uint8Array | undefined][] = [
      ["get", (each) => backend.get(each, options), before],
      ["set", (each) => backend.set(each, after, options), after],
      ["delete", (each) => backend.delete(each, options), undefined],
      ["getMany", (each) => backend.getMany?.([each], options), before],
      ["setMany", (each) => backend.setMany?.([[each, after]], options), backend.setMany ? after : before],
      [
        "deleteMany",
        (each) => backend.deleteMany?.([each], options),
        backend.deleteMany ? undefined : before,
      ],
      [
        "list",
        async () => {
          for await (const each of backend.list?.(prefix, options) ?? []) if (each) break;
        },
        before,
      ],
    ];
    for (const [name, call, result] of calls) {
      await backend.set(key(name), before);
      const [outcome] = await Promise.allSettled([Promise.resolve(key(name)).then(call)]);
      const stored = await backend.get(key(name));
      const isUntouched = outcome.status === "rejected" && sameBytes(stored, before);
      assert.ok(isUntouched || sameBytes(stored, result), `An aborted ${name} was left half done`);
    }
  },
};

export const healthChecks = checksOf(["health"], {
  async "health resolves, and harms no entry"({ backend, key }) {
    await backend.set(key("a"), bytes("value"));
    await backend.health!();
    await assertHolds(backend, key("a"), bytes("value"));
  },
});
