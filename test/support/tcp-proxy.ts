import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { onTestFinished } from "vitest";

/** Stands between a client and a server on 127.0.0.1, until the test ends. */
export async function startProxy(targetPort: number) {
  const pairs = new Map<Socket, Socket>();
  const server = createServer((client) => {
    const target = connect(proxy.targetPort, "127.0.0.1");
    pairs.set(client, target);
    proxy.accepted++;
    for (const socket of [client, target]) socket.on("error", () => {});
    client.once("data", (bytes: Buffer) => proxy.greetings.push(bytes));
    client.on("close", () => pairs.delete(client) && target.destroy());
    if (proxy.swallows) return;
    client.pipe(target);
    proxy.relayReplies(target, client);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  const proxy = {
    port: (server.address() as AddressInfo).port,
    /** Where new connections go. */
    targetPort,
    /** While true, new connections are accepted and never answered. */
    swallows: false,
    relayReplies: (target: Socket, client: Socket) => void target.pipe(client),
    accepted: 0,
    /** The first bytes that each client sent. */
    greetings: [] as Buffer[],
    openConnections: () => pairs.size,
    /** The connections that are open stay so, and never carry another byte. */
    silence() {
      for (const [client, target] of pairs) {
        target.unpipe();
        client.unpipe().resume();
      }
    },
    cut: () => pairs.forEach((_, client) => client.destroy()),
  };
  onTestFinished(() => {
    server.close();
    proxy.cut();
  });
  return proxy;
}
