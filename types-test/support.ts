import type { KeySchema, ValuesOf } from "keyschema";

export interface User {
  userId: number;
  name: string;
  email: string;
}

export type KeyValue = string | number | bigint | boolean | Date;

export declare function valuesOf<Schema extends KeySchema>(schema: Schema): ValuesOf<Schema>;
