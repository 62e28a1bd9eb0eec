// Servers that outlive the command that started them, for work by hand.
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { launch, SUPERVISOR } from "./launch.js";

const folder = new URL("../../.servers/", import.meta.url);
const recordOf = (name) => new URL(`${name}.json`, folder);

/** A recorded pid may have passed to another process since, so its command line is checked. */
function supervises(pid, name) {
  try {
    return readFileSync(`/proc/${pid}/cmdline`, "utf8").endsWith(`${SUPERVISOR}\0${name}\0`);
  } catch {
    return false;
  }
}

function findRunning(name) {
  if (!existsSync(recordOf(name))) return undefined;
  const record = JSON.parse(readFileSync(recordOf(name), "utf8"));
  return supervises(record.pid, name) ? record : undefined;
}

/** Resolves to the server's URL. */
export async function startInBackground(name) {
  if (process.platform !== "linux") throw new Error("Background servers need Linux.");
  const running = findRunning(name);
  if (running) return running.url;
  mkdirSync(folder, { recursive: true });
  const { url, detach } = await launch(name);
  writeFileSync(recordOf(name), JSON.stringify({ pid: await detach(), url }));
  return url;
}

/** Resolves to whether it was running. */
export async function stopInBackground(name) {
  const running = findRunning(name);
  if (running) {
    process.kill(running.pid);
    while (supervises(running.pid, name)) await sleep(50);
  }
  rmSync(recordOf(name), { force: true });
  return running !== undefined;
}
