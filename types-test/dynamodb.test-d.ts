import type { DynamoDB, DynamoDBClient } from "@aws-sdk/client-dynamodb";
import type { DynamoDBDocumentClient } from "@aws-sdk/lib-dynamodb";
import { dynamodbBackend } from "keyschema/backends/dynamodb";
import type { Backend } from "keyschema/store";
import { expectAssignable, expectError } from "tsd";

declare const client: DynamoDBClient;
declare const aggregated: DynamoDB;
declare const documents: DynamoDBDocumentClient;

expectAssignable<Backend>(dynamodbBackend(client, { table: "cache" }));
expectAssignable<Backend>(dynamodbBackend(aggregated, { table: "cache", pk: "id" }));
expectAssignable<Backend>(dynamodbBackend(documents, { table: "cache" }));

expectError(dynamodbBackend(client));
expectError(dynamodbBackend(client, { pk: "id" }));
expectError(dynamodbBackend({ region: "us-east-1" }, { table: "cache" }));
