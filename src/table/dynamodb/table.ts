import { warnOfUnknownOptions } from "../../support/options.js";
import { tableOf, type Table } from "../items/driver.js";
import { dynamoDriver } from "./driver.js";
import { checkResourceName, type DynamoTableOptions } from "./options.js";

/** A `DynamoDBClient` of AWS SDK v3, or a `DynamoDBDocumentClient` around one. */
interface DynamoClient {
  send(command: never): Promise<unknown>;
}

/**
 * Keeps entities in a DynamoDB table. It checks its options against the real table before first use,
 * where `DescribeTable` is allowed. Reads are strongly consistent, except on an index. If DynamoDB keeps
 * leaving part of a batch undone, the error's `cause.unprocessed` has that part. It never closes the client.
 *
 * @example
 * ```ts no-run
 * import { DynamoDBClient } from "@aws-sdk/client-dynamodb";
 * import { entity } from "keyschema/table";
 * import { dynamoTable } from "keyschema/table/dynamodb";
 *
 * const table = dynamoTable(new DynamoDBClient(), { name: "blog", pk: "PK", sk: "SK" });
 * const authors = entity<{ id: string; name: string }>()({ pk: "author#<id>", sk: "profile" }).on(table);
 * await authors.put({ id: "ada", name: "Ada Lovelace" });
 * ```
 */
export function dynamoTable(client: DynamoClient, options: DynamoTableOptions): Table {
  if (typeof client?.send !== "function")
    throw new TypeError("dynamoTable takes a DynamoDBClient of AWS SDK v3");
  const name: unknown = options?.name;
  checkResourceName(
    typeof name === "string" ? name.replace(/^arn:\S+:table\//, "") : name,
    "the table's name",
  );
  warnOfUnknownOptions("dynamoTable", options, ["name", "pk", "sk", "indexes"]);
  for (const [index, settings] of Object.entries(options.indexes ?? {}))
    warnOfUnknownOptions(`dynamoTable's index "${index}"`, settings, ["name", "pk", "sk"]);
  return tableOf(dynamoDriver(client, options));
}
