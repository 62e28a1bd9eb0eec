import { createServer } from "node:net";

// Below the ephemeral ports of Linux (32768 up), macOS and Windows, and clear of the clients' defaults.
const FIRST = 12_000;
const BLOCK = 64;
const BLOCKS = 200;

function tryListen(port) {
  return new Promise((resolve, reject) => {
    const server = createServer((socket) => socket.destroy());
    server.once("error", (error) => (error.code === "EADDRINUSE" ? resolve(undefined) : reject(error)));
    server.listen(port, "127.0.0.1", () => resolve(server));
  });
}

const close = (server) => new Promise((resolve) => server.close(resolve));

async function allFree(ports) {
  const probes = await Promise.all(ports.map(tryListen));
  await Promise.all(probes.filter(Boolean).map(close));
  return probes.every(Boolean);
}

/**
 * Reserves consecutive ports until this process ends. Listening on a block's first port is its lock, so
 * no other instance takes the ports while their server is stopped, and a crash leaves no stale lock.
 */
export async function reservePorts(count) {
  if (count >= BLOCK) throw new Error(`A server can have at most ${BLOCK - 1} ports.`);
  for (let attempt = 0; attempt < BLOCKS; attempt++) {
    // Starting from the pid keeps a lingering client from reaching the next test's server.
    const base = FIRST + ((process.pid + attempt) % BLOCKS) * BLOCK;
    const lock = await tryListen(base);
    if (!lock) continue;
    const ports = Array.from({ length: count }, (_, index) => base + 1 + index);
    if (await allFree(ports)) return ports;
    await close(lock);
  }
  throw new Error(`No free ports from ${FIRST} to ${FIRST + BLOCKS * BLOCK - 1}.`);
}
