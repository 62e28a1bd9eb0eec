/** The part of an `S3Client` from `@aws-sdk/client-s3` that is used. */
export interface S3Sender {
  send(command: object, options?: object): Promise<unknown>;
}
