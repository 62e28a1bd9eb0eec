import { definitionOf } from "../entities/definition.js";
import { defaultKeyAttributes, type Table } from "../items/driver.js";
import { checkResourceName, keyLayout } from "./options.js";

type KeyElement = {
  AttributeName: string;
  KeyType: "HASH" | "RANGE";
};

// An alias, which a user's declarations can spell out where they could not name a private interface.
type TableDefinition = {
  TableName: string;
  BillingMode: "PAY_PER_REQUEST";
  KeySchema: KeyElement[];
  AttributeDefinitions: { AttributeName: string; AttributeType: "S" }[];
  GlobalSecondaryIndexes?: {
    IndexName: string;
    KeySchema: KeyElement[];
    Projection: { ProjectionType: "ALL" };
  }[];
};

function keySchema(pk: string, sk: string | undefined): KeyElement[] {
  const partition: KeyElement = { AttributeName: pk, KeyType: "HASH" };
  return sk === undefined ? [partition] : [partition, { AttributeName: sk, KeyType: "RANGE" }];
}

/**
 * The `CreateTable` input for a table that holds these entities, billed on demand. It has a sort key
 * if any of them does, and a global index with whole items for each index that they name.
 *
 * @example
 * ```ts no-run
 * import { CreateTableCommand, DynamoDBClient } from "@aws-sdk/client-dynamodb";
 * import { entity } from "keyschema/table";
 * import { tableDefinition } from "keyschema/table/dynamodb";
 *
 * const Authors = entity<{ id: string }>()({ pk: "author#<id>", sk: "profile" });
 * await new DynamoDBClient().send(new CreateTableCommand(tableDefinition("blog", Authors)));
 * ```
 */
export function tableDefinition(name: string, ...entities: { on(table: Table): unknown }[]): TableDefinition {
  checkResourceName(name, "the table's name");
  if (!entities.length) throw new TypeError("tableDefinition takes at least one entity");
  const definitions = entities.map((entity) => definitionOf(entity));

  const attributeFor = (key: "pk" | "sk"): string | undefined => {
    const users = definitions.filter((definition) => definition[key]);
    const [first, other] = new Set(
      users.map(({ keyAttributes }) => (keyAttributes ?? defaultKeyAttributes())[key]),
    );
    if (other !== undefined)
      throw new TypeError(
        `the entities keep their ${key} in different attributes, "${first}" and "${other}"`,
      );
    return first;
  };
  const KeySchema = keySchema(attributeFor("pk")!, attributeFor("sk"));

  const byName = new Map(definitions.flatMap(({ indexes }) => indexes.map((index) => [index.name, index])));
  const indexes = Array.from(byName, ([IndexName, { keyAttributes }]) => {
    const defaults = keyLayout(IndexName);
    const { pk, sk } = keyAttributes ?? defaults;
    return { IndexName, KeySchema: keySchema(pk, sk), Projection: { ProjectionType: "ALL" as const } };
  });

  const elements = [...KeySchema, ...indexes.flatMap((index) => index.KeySchema)];
  return {
    TableName: name,
    BillingMode: "PAY_PER_REQUEST",
    KeySchema,
    AttributeDefinitions: elements.map(({ AttributeName }) => ({ AttributeName, AttributeType: "S" })),
    // DynamoDB refuses an empty list.
    ...(indexes.length > 0 && { GlobalSecondaryIndexes: indexes }),
  };
}
