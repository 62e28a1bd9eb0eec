// The compiler's view of the kinds. What it knows of the named ones comes from their definitions.
import type { builtInKinds } from "../kinds/built-in.js";
import type { Reserved } from "../template/reserved.js";
import type { Digit, Holding } from "./text.js";

export type AnyBuiltIn = (typeof builtInKinds)[number];

/** What each built-in kind takes. */
export type BuiltIn = {
  [Each in AnyBuiltIn as Each["name"]]: Each["read"] extends (text: string) => infer Value | undefined
    ? Value
    : never;
};

export type FixedWidthName = Exclude<AnyBuiltIn, { width: 0 }>["name"];

export type NamesOf<Kinds> = Kinds extends readonly [{ name: infer Name extends string }, ...infer Rest]
  ? `${Name}, ${NamesOf<Rest>}`
  : "";

/** For messages: `"int, number, …, "`. */
export type BuiltInNames = NamesOf<typeof builtInKinds>;

export type KeyValue = BuiltIn["raw"];

/** The kind of `<id>`. Not `undefined`, which passes every test where `strictNullChecks` is off. */
export type NoKind = false;

export type Pad = `pad(${Exclude<Digit, "0">}${Digit | ""})`;
export type Choice = Holding<"|">;
export type BadChoice = Holding<Exclude<Reserved, "|"> | "<" | ">" | "||"> | `|${string}` | `${string}|`;

export type Words<Text, Found = never> = Text extends `${infer A}|${infer B}|${infer Rest}`
  ? Words<Rest, Found | A | B>
  : Found | (Text extends `${infer A}|${infer B}` ? A | B : Text);

/** `KindName` holds the names in `Kinds`, which the compiler learns before it can infer `Kinds` itself. */
export type IsKind<Name, KindName> = Name extends Choice
  ? Name extends BadChoice
    ? false
    : true
  : Name extends NoKind | keyof BuiltIn | Pad | KindName
    ? true
    : false;

/** Lenient for a kind of the user's whose type leaves its width open. */
export type MayBeFixed<Name, Kinds, KindName> = Name extends keyof Kinds
  ? "width" extends keyof Kinds[Name]
    ? true
    : false
  : Name extends FixedWidthName | Pad | KindName
    ? true
    : false;

export type Takes<Name, Kinds = {}, KindName = never> = Name extends NoKind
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

export type ReadBy<Custom> = Custom extends { read: (text: string) => infer Parsed }
  ? NonNullable<Parsed>
  : string;

export type Gives<Name, Kinds> = Name extends Choice
  ? Words<Name>
  : Name extends keyof Kinds
    ? ReadBy<Kinds[Name]>
    : Name extends NoKind | "raw"
      ? string
      : Takes<Name>;
