import type { Digit, Holding, Reserved } from "./text.js";

/**
 * A kind of your own, for the `kinds` option. What `write` returns is escaped. Without `read`,
 * `parse` gives the text. With `width`, every text has that many ASCII characters.
 *
 * @example
 * ```ts
 * import { schema, type Kind } from "keyschema";
 *
 * const hex: Kind<number> = { write: (n) => n.toString(16), read: (text) => parseInt(text, 16) };
 * schema("colour:<rgb:hex>", { kinds: { hex } }).build({ rgb: 0xff8800 }); // "colour:ff8800"
 * ```
 */
export type Kind<Value, Parsed = Value> =
  | { write: (value: Value) => string; read: (text: string) => Parsed; width?: number }
  | { write: (value: Value) => string; read?: undefined; width?: number };

export type AnyKinds = Readonly<Record<string, Kind<never, unknown>>>;

/** What each built-in kind takes. */
export interface BuiltIn {
  raw: string | number | bigint | boolean | Date;
  int: number;
  number: number;
  bigint: bigint;
  bool: boolean;
  lower: string;
  uuid: string;
  date: Date;
  datetime: Date;
  sortable: number;
}

export type KeyValue = BuiltIn["raw"];

export type Pad = `pad(${Exclude<Digit, "0">}${Digit | ""})`;
export type Choice = Holding<"|">;
export type BadChoice = Holding<Reserved | "%" | "<" | ">" | "||"> | `|${string}` | `${string}|`;

type Words<Text, Found = never> = Text extends `${infer A}|${infer B}|${infer Rest}`
  ? Words<Rest, Found | A | B>
  : Found | (Text extends `${infer A}|${infer B}` ? A | B : Text);

/** `KindName` holds the names in `Kinds`, which the compiler learns before it can infer `Kinds` itself. */
export type IsKind<Name, KindName> = Name extends Choice
  ? Name extends BadChoice
    ? false
    : true
  : Name extends undefined | keyof BuiltIn | Pad | KindName
    ? true
    : false;

/** Lenient for a kind of the user's whose type leaves its width open. */
export type MayBeFixed<Name, Kinds, KindName> = Name extends keyof Kinds
  ? "width" extends keyof Kinds[Name]
    ? true
    : false
  : Name extends "uuid" | "date" | "datetime" | "sortable" | Pad | KindName
    ? true
    : false;

export type Takes<Name, Kinds = {}, KindName = never> = Name extends undefined
  ? KeyValue
  : Name extends Choice
    ? Words<Name>
    : Name extends keyof Kinds
      ? Kinds[Name] extends { write: (value: infer Value) => string }
        ? NonNullable<Value>
        : never
      : Name extends KindName
        ? unknown
        : Name extends keyof BuiltIn
          ? BuiltIn[Name]
          : number;

type ReadBy<Custom> = Custom extends { read: (text: string) => infer Parsed } ? NonNullable<Parsed> : string;

export type Gives<Name, Kinds> = Name extends Choice
  ? Words<Name>
  : Name extends keyof Kinds
    ? ReadBy<Kinds[Name]>
    : Name extends undefined | "raw"
      ? string
      : Takes<Name>;
