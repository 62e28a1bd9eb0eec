import type { Table } from "../table/items/driver.js";
import { byScheme, refuseUrl } from "./address.js";
import { dynamoResource, s3Resource } from "./aws.js";
import type { Own } from "./clients.js";

const KEY_OPTIONS = ["pk", "sk", "prefix", "suffix"];

/** `alias` is fogfish/dynamo's name for the option. */
function keyOption(
  options: Partial<Record<string, string>>,
  name: string,
  alias: string,
): string | undefined {
  if (name in options && alias in options) refuseUrl(`${name} and ${alias} mean the same: give only one`);
  return options[name] ?? options[alias];
}

// Each table imports its SDK, so it is loaded only once that is known to be there.
const OPENERS: Record<string, (url: string, own: Own) => Promise<Table>> = {
  async ddb(url, own) {
    const { client, name: path, options } = await dynamoResource(url, own, KEY_OPTIONS, true);
    const [name, index] = path.split("/") as [string, string?];
    const pk = keyOption(options, "pk", "prefix");
    const sortKey = keyOption(options, "sk", "suffix");
    const sk = sortKey !== "false" && sortKey;
    if (index !== undefined) {
      const { indexTable } = await import("../table/dynamodb/index-table.js");
      return indexTable(client, { name, index, pk, sk });
    }
    const { dynamoTable } = await import("../table/dynamodb/table.js");
    return dynamoTable(client, { name, pk, sk });
  },
  async s3(url, own) {
    const { client, name } = await s3Resource(url, own);
    const { s3Table } = await import("../table/s3/index.js");
    return s3Table(client, { bucket: name });
  },
};

/**
 * Opens a table by URL: `ddb:///table`, `ddb:///table/index` or `s3:///bucket`. It sends nothing until
 * an entity uses it. `close` frees the client's idle connections, which do not keep a process alive.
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
