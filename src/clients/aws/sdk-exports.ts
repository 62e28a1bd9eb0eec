/**
 * In the built package, the AWS backends and tables find their SDK's commands here, put there by their entry
 * point or by `connect`. scripts/defer-aws-sdks.js says why.
 */
export const sdkExports = { "@aws-sdk/client-dynamodb": {}, "@aws-sdk/client-s3": {} };
