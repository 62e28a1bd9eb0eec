import { once } from "node:events";
import { createServer, request as httpRequest, type IncomingHttpHeaders } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";

export interface Answer {
  status: number;
  headers: IncomingHttpHeaders;
  body: Buffer | string;
}

export interface AwsRequest {
  /** DynamoDB's operation, such as `PutItem`, or S3's method. */
  operation: string;
  /** Decoded, and without the query. */
  path: string;
  headers: IncomingHttpHeaders;
  body: Buffer;
  /** Passes the request to the server, with another body if one is given. */
  forward(body?: string): Promise<Answer>;
}

/** Gives the answer that the client gets. `"cut"` closes its connection without one. */
export type Intercept = (request: AwsRequest) => Answer | "cut" | Promise<Answer | "cut">;

export const dynamoError = (status: number, type: string): Answer => ({
  status,
  headers: { "content-type": "application/x-amz-json-1.0" },
  body: JSON.stringify({ __type: `com.amazonaws.dynamodb.v20120810#${type}`, message: type }),
});

export const s3Error = (status: number, code: string): Answer => ({
  status,
  headers: { "content-type": "application/xml" },
  body: `<Error><Code>${code}</Code><Message>${code}</Message></Error>`,
});

/** Stands between an AWS client and a server on 127.0.0.1, a request at a time, until the test ends. */
export async function startAwsProxy(target: { port: number }, intercept: Intercept) {
  const server = createServer(async (incoming, outgoing) => {
    const { method, url, headers } = incoming;
    const body = await buffer(incoming);
    async function forward(sent: Buffer | string = body): Promise<Answer> {
      const request = httpRequest({
        host: "127.0.0.1",
        port: target.port,
        method,
        path: url,
        headers: { ...headers, "content-length": Buffer.byteLength(sent) },
      });
      const [response] = await once(request.end(sent), "response");
      return { status: response.statusCode, headers: response.headers, body: await buffer(response) };
    }
    const operation = (headers["x-amz-target"] as string | undefined)?.split(".")[1] ?? method!;
    const path = decodeURIComponent(url!.split("?")[0]!);
    const answer = await intercept({ operation, path, headers, body, forward });
    if (answer === "cut") incoming.socket.destroy();
    else outgoing.writeHead(answer.status, answer.headers).end(answer.body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    server.closeAllConnections();
  });
  return { port: (server.address() as AddressInfo).port };
}
