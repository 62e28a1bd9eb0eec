import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, mkdtempSync, rmSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { PATH } from "./commands.js";
import { reservePorts } from "./ports.js";

const READY_MS = 120_000;
const STOP_MS = 20_000;
const LOG_TAIL = 2000;

function identityOf(user) {
  if (!user || process.getuid?.() !== 0) return undefined;
  const id = (flag) => Number(execFileSync("id", [flag, user], { encoding: "utf8" }));
  return { uid: id("-u"), gid: id("-g") };
}

async function reach(port) {
  const socket = connect(port, "127.0.0.1");
  await once(socket, "connect");
  socket.destroy();
}

/** The ports, folder and processes of one server. */
export async function createInstance(name, definition) {
  const identity = identityOf(definition.user);
  const count = definition.ports ?? 1;
  const ports = await reservePorts(count + (definition.internalPorts ?? 0));
  const internalPorts = ports.splice(count);
  const dir = mkdtempSync(join(tmpdir(), `keyschema-${name}-`));
  if (identity) chownSync(dir, identity.uid, identity.gid);

  const running = new Set();
  let failure;
  let removed = false;

  function begin(command, args = [], options = {}, onOutput = () => {}) {
    if (removed) throw new Error(`${name} has been removed.`);
    const child = spawn(command, args.map(String), {
      cwd: dir,
      stdio: ["ignore", "pipe", "pipe"],
      ...identity,
      ...options,
      env: { ...process.env, PATH, ...options.env },
    });
    let log = "";
    const record = (text) => (log = (log + text).slice(-LOG_TAIL));
    child.stdout?.setEncoding("utf8").on("data", record).on("data", onOutput);
    child.stderr?.setEncoding("utf8").on("data", record);
    child.on("error", (error) => record(error.message));
    const ended = new Promise((resolve) => {
      child.once("close", (code, signal) => {
        running.delete(entry);
        resolve({ code, error: new Error(`${command} ended with ${signal ?? code}:\n${log}`) });
      });
    });
    const entry = { child, ended, log: () => log };
    running.add(entry);
    return ended;
  }

  async function until(check) {
    const deadline = Date.now() + READY_MS;
    let reason = "";
    while (!failure && Date.now() < deadline) {
      try {
        if ((await check()) !== false) return;
      } catch (error) {
        reason = error.message;
      }
      await sleep(50);
    }
    const logs = [...running].map(({ log }) => log());
    throw failure ?? new Error([`${name} did not become ready. ${reason}`, ...logs].join("\n"));
  }

  const context = {
    port: ports[0],
    ports,
    internalPorts,
    dir,
    first: true,
    until,
    listening: (port) => until(() => reach(port)),
    spawn: (command, args, options) => {
      void begin(command, args, options).then(({ error }) => (failure ??= error));
    },
    run: async (command, args, options) => {
      let output = "";
      const { code, error } = await begin(command, args, options, (text) => (output += text));
      if (code !== 0) throw error;
      return output;
    },
  };

  async function start() {
    if (running.size > 0) return;
    failure = undefined;
    if (context.first) await definition.setUp?.(context);
    await definition.start(context);
    context.first = false;
  }

  /** Newest first, since later processes depend on earlier ones. */
  async function stop() {
    for (const { child, ended } of [...running].reverse()) {
      child.kill(definition.stopSignal ?? "SIGTERM");
      const timer = setTimeout(() => child.kill("SIGKILL"), STOP_MS);
      await ended;
      clearTimeout(timer);
    }
  }

  async function remove() {
    removed = true;
    await stop();
    rmSync(dir, { recursive: true, force: true });
  }

  return { address: { port: ports[0], ports, dir, url: definition.url(context) }, start, stop, remove };
}
