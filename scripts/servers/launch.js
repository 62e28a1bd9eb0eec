import { fork } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";

export const SUPERVISOR = fileURLToPath(new URL("supervisor.js", import.meta.url));

/** Starts a private instance of a server. It lasts until `remove`, or until this process ends. */
export async function launch(name) {
  // Detached, so that a signal to the caller's process group leaves it alive to clean up.
  const child = fork(SUPERVISOR, [name], { execArgv: [], detached: true, stdio: "ignore" });
  const exited = once(child, "exit");
  let queue = Promise.resolve();

  async function exchange(action) {
    child.send(action, () => {});
    const lost = exited.then(() => [{ error: `The supervisor of ${name} has ended.` }]);
    const [{ error, address }] = await Promise.race([once(child, "message"), lost]);
    if (error) throw new Error(error);
    return address;
  }

  function request(action) {
    const reply = queue.then(() => exchange(action));
    queue = reply.catch(() => {});
    return reply;
  }

  async function remove() {
    child.kill();
    await exited;
  }

  /** Lets the server outlive this process, and resolves to the pid that ends it. */
  async function detach() {
    await request("detach");
    child.disconnect();
    child.unref();
    return child.pid;
  }

  try {
    const address = await request("start");
    return { ...address, start: () => request("start"), stop: () => request("stop"), remove, detach };
  } catch (error) {
    await remove();
    throw error;
  }
}
