import type { KeySchema, ParsedOf } from "./key-schema.js";
import type { Refusal } from "./refusal.js";
import type { Holding } from "./text.js";

export type AnySchemas = Readonly<Record<string, KeySchema>>;

export interface KeyspaceOptions<Name, Prefix> {
  /** Literal text in front of every template. */
  prefix?: Prefix extends Holding<"<" | ">">
    ? Refusal<"a prefix is literal text, which cannot hold < or >: put a placeholder in the templates">
    : Prefix;
  /** Pairs that are known to overlap. */
  allow?: readonly (readonly [Name, Name])[];
  /** The store that the keys live in. The linter does not compare keyspaces of different scopes. */
  scope?: string;
}

export type Doubled<
  Text extends string,
  Brace extends string,
  Done extends string = "",
> = Text extends `${infer Before}${Brace}${infer Rest}`
  ? Doubled<Rest, Brace, `${Done}${Before}${Brace}${Brace}`>
  : `${Done}${Text}`;

export type Prefixed<Schema, Prefix extends string> =
  Schema extends KeySchema<infer Template, infer Values, infer TtlMs, infer Meta, infer Kinds, infer Fields>
    ? KeySchema<string extends Template ? string : `${Prefix}${Template}`, Values, TtlMs, Meta, Kinds, Fields>
    : never;

export type Keyspace<Schemas, Prefix extends string> = [Prefix] extends [unknown]
  ? { readonly [Name in keyof Schemas]: Prefixed<Schemas[Name], Doubled<Doubled<Prefix, "{">, "}">> }
  : never;

export type Identified<Schemas extends AnySchemas> = {
  [Name in keyof Schemas & (string | number)]: { name: `${Name}`; values: ParsedOf<Schemas[Name]> };
}[keyof Schemas & (string | number)];
