// Upstash's REST protocol in front of a real Redis, after https://upstash.com/docs/redis/features/restapi.
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { Redis } from "ioredis";

export const UPSTASH_TOKEN = "dummy-token";

/** As text, bytes that are not UTF-8 become U+FFFD. As base64, every string is encoded but "OK". */
function encode(reply: unknown, asBase64: boolean): unknown {
  if (Array.isArray(reply)) return reply.map((item) => encode(item, asBase64));
  if (!Buffer.isBuffer(reply)) return reply;
  return asBase64 && reply.toString() !== "OK" ? reply.toString("base64") : reply.toString();
}

/** Serves `POST /` and `POST /pipeline` on 127.0.0.1. `requests` collects the commands of each. */
export async function startUpstashFront(redisPort: number) {
  const redis = new Redis({
    host: "127.0.0.1",
    port: redisPort,
    protocol: 2,
    maxRetriesPerRequest: 0,
    retryStrategy: () => 20,
  }).on("error", () => {});
  const requests: unknown[][][] = [];

  async function run([name, ...args]: unknown[], asBase64: boolean) {
    try {
      // In upper case, ioredis leaves the reply to HGETALL a list.
      const reply = await redis.callBuffer(String(name).toUpperCase(), args.map(String));
      return { result: encode(reply, asBase64) };
    } catch (error) {
      return { error: (error as Error).message };
    }
  }

  const server = createServer(async (request, response) => {
    const answer = (status: number, body: unknown) =>
      void response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
    const body = await json(request).catch(() => undefined);
    if (request.headers.authorization !== `Bearer ${UPSTASH_TOKEN}`)
      return answer(401, { error: "WRONGPASS invalid password" });
    if (!Array.isArray(body)) return answer(400, { error: "ERR failed to parse command" });

    const isPipeline = request.url === "/pipeline";
    const commands: unknown[][] = isPipeline ? body : [body];
    requests.push(commands);
    const asBase64 = request.headers["upstash-encoding"] === "base64";
    const replies = await Promise.all(commands.map((command) => run(command, asBase64)));
    if (isPipeline) answer(200, replies);
    else answer("error" in replies[0]! ? 400 : 200, replies[0]);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    requests,
    close() {
      server.close().closeAllConnections();
      redis.disconnect();
    },
  };
}
