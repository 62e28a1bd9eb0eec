// Answers that AWS documents and the test servers never give, served to the real client.
import { once } from "node:events";
import { createServer, type RequestListener, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { s3Backend } from "../../../src/store/backends/s3.js";
import { createStore } from "../../../src/store/index.js";
import { s3Client } from "../../support/s3.js";

async function storeOn(answer: RequestListener) {
  const server = createServer(answer).listen(0, "127.0.0.1");
  await once(server, "listening");
  const client = s3Client(server.address() as AddressInfo);
  onTestFinished(() => {
    client.destroy();
    server.close().closeAllConnections();
  });
  return createStore({ backend: s3Backend(client, { bucket: "bucket" }) });
}

const refuse = (response: ServerResponse, status: number, code: string) =>
  response.writeHead(status).end(`<Error><Code>${code}</Code><Message>${code}</Message></Error>`);
const page = (inner: string) => `<ListBucketResult>${inner}</ListBucketResult>`;
const oneKey = page("<Contents><Key>a</Key></Contents>");
const first = (keys: AsyncIterable<string>) => keys[Symbol.asyncIterator]().next();

test("deleteMany fails when one key of a successful request does", async () => {
  const store = await storeOn((_, response) =>
    response.end("<DeleteResult><Error><Key>b</Key><Code>AccessDenied</Code></Error></DeleteResult>"),
  );
  await expect(store.deleteMany(["a", "b"])).rejects.toMatchObject({
    code: "backend_failed",
    message: expect.stringContaining("1 of 2 objects were not deleted, the first with AccessDenied"),
    cause: { errors: [{ Key: "b", Code: "AccessDenied" }] },
  });
});

test("deleteMany sends at most 1,000 keys in a request", async () => {
  const sizes: number[] = [];
  const store = await storeOn((request, response) => {
    void request.toArray().then((parts) => {
      sizes.push(parts.join("").split("<Key>").length - 1);
      response.end("<DeleteResult/>");
    });
  });
  for (const length of [1000, 1001]) await store.deleteMany(Array.from({ length }, (_, index) => `${index}`));
  expect(sizes).toEqual([1000, 1000, 1]);
});

test("a refused read is not a miss, and a refused size is too_large", async () => {
  const store = await storeOn(({ method }, response) =>
    method === "PUT" ? refuse(response, 400, "EntityTooLarge") : refuse(response, 403, "AccessDenied"),
  );
  await expect(store.get("a")).rejects.toMatchObject({
    code: "backend_failed",
    cause: { name: "AccessDenied" },
  });
  await expect(store.set("a", 1)).rejects.toMatchObject({ code: "too_large" });
});

test.each([{}, { "x-amz-checksum-crc32": "AAAAAA==" }])(
  "a body cut short is a failure, with %o",
  async (headers) => {
    const store = await storeOn((_, response) => {
      response.writeHead(200, { "content-length": 100, ...headers }).write("12", () => response.destroy());
    });
    await expect(store.get("a")).rejects.toMatchObject({ code: "backend_failed" });
  },
);

test("a signal withdraws the request", async () => {
  const controller = new AbortController();
  let closed: Promise<unknown> | undefined;
  const store = await storeOn((_, response) => {
    closed = once(response, "close");
    controller.abort("enough");
  });
  await expect(store.get("a", { signal: controller.signal })).rejects.toBe("enough");
  await closed;
});

test("an empty page does not end a listing", async () => {
  const empty = page("<IsTruncated>true</IsTruncated><NextContinuationToken>next</NextContinuationToken>");
  const store = await storeOn(({ url }, response) =>
    response.end(url!.includes("token=next") ? oneKey : empty),
  );
  expect((await first(store.list())).value).toBe("a");
});

test("a truncated listing with no token fails", async () => {
  const store = await storeOn((_, response) => response.end(page("<IsTruncated>true</IsTruncated>")));
  await expect(first(store.list())).rejects.toMatchObject({ code: "backend_failed" });
});

test.each([
  [412, "PreconditionFailed"],
  [409, "ConditionalRequestConflict"],
  [404, "NoSuchKey"],
])("sweep deletes on a condition, and does not count a %i", async (status, code) => {
  const conditions: unknown[] = [];
  const store = await storeOn(({ method, headers }, response) => {
    if (method === "GET") return response.end(oneKey);
    if (method === "HEAD")
      return response.writeHead(200, { etag: '"old"', "x-amz-meta-keyschema-expires-at": "1" }).end();
    conditions.push(headers["if-match"]);
    return refuse(response, status, code);
  });
  expect(await store.sweep()).toBe(0);
  expect(conditions).toEqual(['"old"']);
});
