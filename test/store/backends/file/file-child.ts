// The other process of file-processes.test.ts.
import { connect } from "../../../../src/connect/index.js";
import { fileBackend } from "../../../../src/store/backends/file/index.js";

const [role, dir, argument] = process.argv.slice(2) as [string, string, string];
const backend = fileBackend({ dir });
const codeOf = (call: Promise<unknown>) =>
  call.then(
    () => "ok",
    (error) => error.code,
  );

const roles: Record<string, () => Promise<unknown>> = {
  async overwrite() {
    const value = new Uint8Array(200_000).fill(Number(argument));
    await Promise.all(
      ["a", "b", "c", "d"].map(async (key) => {
        for (;;) {
          await backend.set(key, value);
          console.log(key);
        }
      }),
    );
  },
  async sweep() {
    for (;;) if (await backend.sweep()) console.log("swept");
  },
  async crowd() {
    const keys = Array.from({ length: 1500 }, (_, index) => `k${index % 50}`);
    const others = fileBackend({ dir: `${dir}/others` });
    await Promise.all(keys.slice(0, 300).map((key) => backend.set(key, Uint8Array.of(1))));
    await others.set("a", Uint8Array.of(1));
    const calls = keys.flatMap((key) => [backend.get(key), backend.ttl(key), others.get("a")]);
    console.log(...new Set(await Promise.all(calls.map(codeOf))));
  },
  async connect() {
    if (argument === "unprivileged" && process.getuid?.() === 0) process.setuid!(65534);
    const store = await connect(`file:${dir}`).catch((error) => console.log(error.code));
    if (!store) return;
    const writes = [await codeOf(store.health()), await codeOf(store.set("b", 1))];
    console.log(await store.get("a"), ...writes, await codeOf(store.delete("a")));
  },
  async write() {
    // Permissions do not bind root.
    if (argument === "unprivileged" && process.getuid?.() === 0) process.setuid!(65534);
    console.log(await codeOf(backend.set("a", new Uint8Array(100_000))), await codeOf(backend.health()));
  },
};
void roles[role]!();
