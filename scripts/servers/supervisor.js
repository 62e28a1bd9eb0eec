// Owns one server, in a process of its own, so that it can clean up even after its parent is killed.
import { loadDefinition } from "./catalog.js";
import { createInstance } from "./instance.js";

const name = process.argv[2];
const created = loadDefinition(name).then((definition) => createInstance(name, definition));

async function end() {
  await (await created).remove();
  process.exit();
}

for (const event of ["disconnect", "SIGTERM", "SIGINT", "SIGHUP"]) process.on(event, end);

async function handle(action) {
  const instance = await created;
  if (action === "detach") process.off("disconnect", end);
  else await instance[action]();
  return { address: instance.address };
}

process.on("message", async (action) => {
  const reply = await handle(action).catch((error) => ({ error: error.message }));
  // The callback swallows the error of a parent that has gone meanwhile.
  process.send(reply, () => {});
});
