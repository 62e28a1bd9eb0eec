import { S3, S3Client } from "@aws-sdk/client-s3";
import { s3Backend } from "keyschema/backends/s3";
import type { Backend } from "keyschema/store";
import { expectAssignable, expectError } from "tsd";

expectAssignable<Backend>(s3Backend(new S3Client({}), { bucket: "cache" }));
expectAssignable<Backend>(s3Backend(new S3({}), { bucket: "cache" }));

expectError(s3Backend(new S3Client({})));
expectError(s3Backend(new S3Client({}), { Bucket: "cache" }));
expectError(s3Backend({ region: "us-east-1" }, { bucket: "cache" }));
