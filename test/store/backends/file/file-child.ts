// The other process of file-processes.test.ts.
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
  async write() {
    // Permissions do not bind root.
    if (argument === "unprivileged" && process.getuid?.() === 0) process.setuid!(65534);
    console.log(await codeOf(backend.set("a", new Uint8Array(100_000))), await codeOf(backend.health()));
  },
};
void roles[role]!();
