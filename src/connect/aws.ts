import type { DynamoDBClient } from "@aws-sdk/client-dynamodb";
import type { S3Client } from "@aws-sdk/client-s3";
import { sdkExports } from "../clients/aws/sdk-exports.js";
import type { Backend } from "../store/contract/backend.js";
import { parseAddress, refuseUrl } from "./address.js";
import { type Own, requiredImport } from "./clients.js";

interface Resource<Client> {
  readonly client: Client;
  /** The table or bucket, or `table/index` where that is taken. */
  readonly name: string;
  /** The URL's query. */
  readonly options: Partial<Record<string, string>>;
}

/** Credentials, and whatever else the URL leaves out, come from the SDK's usual places. */
function awsAddress(
  text: string,
  example: string,
  extraOptions: readonly string[],
  takesIndex = false,
): Omit<Resource<never>, "client"> & { config: object } {
  const { url, path } = parseAddress(text, ["region", "endpoint", ...extraOptions]);
  if (url.host || url.username || !(takesIndex ? /^[^/]+(\/[^/]+)?$/ : /^[^/]+$/).test(path))
    refuseUrl(`expected ${example}, with three slashes`);
  const { region, endpoint, ...options } = Object.fromEntries(url.searchParams);
  if (endpoint !== undefined && !(/^https?:/.test(endpoint) && URL.canParse(endpoint)))
    refuseUrl("endpoint must be an http or https URL");
  return { name: path, options, config: { ...(region && { region }), ...(endpoint && { endpoint }) } };
}

export async function dynamoResource(
  text: string,
  own: Own,
  options: readonly string[],
  takesIndex = false,
): Promise<Resource<DynamoDBClient>> {
  const { config, ...address } = awsAddress(text, "ddb:///table", options, takesIndex);
  const sdk = await requiredImport("@aws-sdk/client-dynamodb");
  Object.assign(sdkExports["@aws-sdk/client-dynamodb"], sdk);
  const client = new sdk.DynamoDBClient(config);
  own(() => client.destroy());
  return { ...address, client };
}

export async function s3Resource(text: string, own: Own): Promise<Resource<S3Client>> {
  const { config, ...address } = awsAddress(text, "s3:///bucket", []);
  const sdk = await requiredImport("@aws-sdk/client-s3");
  Object.assign(sdkExports["@aws-sdk/client-s3"], sdk);
  // Servers other than AWS seldom have a host name for each bucket.
  const forcePathStyle =
    "endpoint" in config || !!(process.env.AWS_ENDPOINT_URL_S3 ?? process.env.AWS_ENDPOINT_URL);
  const client = new sdk.S3Client({ ...config, forcePathStyle });
  own(() => client.destroy());
  return { ...address, client };
}

// These two backends import their SDK, so they are loaded only once it is known to be there.

export async function openDynamodb(text: string, own: Own): Promise<Backend> {
  const { client, name, options } = await dynamoResource(text, own, ["pk"]);
  const { dynamodbBackend } = await import("../store/backends/dynamodb/index.js");
  return dynamodbBackend(client, { table: name, ...options });
}

export async function openS3(text: string, own: Own): Promise<Backend> {
  const { client, name } = await s3Resource(text, own);
  const { s3Backend } = await import("../store/backends/s3.js");
  return s3Backend(client, { bucket: name });
}
