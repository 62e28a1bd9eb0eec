// memjs 1.3 never settles the calls under way when a server closes the connection, and it joins half
// of a lost connection's reply to the next connection's bytes. Neither can be fixed from outside.
import type { Socket } from "node:net";

interface MemjsServer {
  _socket?: Socket | undefined;
  responseBuffer: Buffer;
  sock?: (...args: unknown[]) => void;
  error(error: Error): void;
}

const guarded = new WeakSet<MemjsServer>();

function guard(server: MemjsServer): void {
  const { sock } = server;
  if (!sock || guarded.has(server)) return;
  guarded.add(server);

  let current: Socket | undefined;
  function adoptSocket(): void {
    const socket = server._socket;
    if (!socket || socket === current) return;
    if (current || socket.connecting) server.responseBuffer = Buffer.alloc(0);
    current?.destroy();
    current = socket;
    // memjs's own listener forgets whichever socket is in use, even a newer one.
    socket.removeAllListeners("close").on("close", () => {
      if (server._socket === socket) server.error(new Error("Memcached closed the connection"));
    });
  }

  adoptSocket();
  server.sock = (...args) => {
    sock.apply(server, args);
    adoptSocket();
  };
}

/** Makes a lost connection fail its calls, and leave nothing behind for the next one. */
export function guardConnections(servers: readonly unknown[]): void {
  for (const server of servers) guard(server as MemjsServer);
}
