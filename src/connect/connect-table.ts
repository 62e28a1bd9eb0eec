import type { Table } from "../table/items/driver.js";
import { byScheme } from "./address.js";
import { dynamoResource, s3Resource } from "./aws.js";
import type { Own } from "./clients.js";

// Each table imports its SDK, so it is loaded only once that is known to be there.
const OPENERS: Record<string, (url: string, own: Own) => Promise<Table>> = {
  async ddb(url, own) {
    const { client, name, options } = await dynamoResource(url, own, ["pk", "sk"]);
    const { dynamoTable } = await import("../table/dynamodb/table.js");
    return dynamoTable(client, { name, ...options });
  },
  async s3(url, own) {
    const { client, name } = await s3Resource(url, own);
    const { s3Table } = await import("../table/s3/index.js");
    return s3Table(client, { bucket: name });
  },
};

/**
 * Opens a table by URL: `ddb:///table` or `s3:///bucket`. It sends nothing until an entity uses it.
 * `close` frees the client's idle connections, which do not keep a process alive.
 *
 * @example
 * ```ts no-run
 * import { connectTable } from "keyschema/connect";
 * import { entity } from "keyschema/table";
 *
 * const users = entity<{ id: string }>()({ pk: "user#<id>" }).on(await connectTable("ddb:///blog"));
 * await users.get({ id: "ada" });
 * ```
 */
export async function connectTable(url: string): Promise<Table & { close(): void }> {
  let closeClient: () => unknown;
  const table = await byScheme(url, OPENERS)(url, (close) => (closeClient = close));
  return { ...table, close: () => void closeClient() };
}
