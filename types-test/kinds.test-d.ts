import { schema, type Kind } from "keyschema";
import { hash } from "keyschema/hash";
import { expectAssignable, expectType } from "tsd";
import { type KeyValue, valuesOf } from "./support.js";

// What each built-in kind takes and gives
const numeric = schema("<a:int>:<b:number>:<c:pad(4)>:<d:sortable>:<e:bigint>:<f:bool>");
type Numeric = { a: number; b: number; c: number; d: number; e: bigint; f: boolean };
expectType<Numeric>(valuesOf(numeric));
expectType<Numeric | undefined>(numeric.parse(""));

const textual = schema("<a:lower>:<b:uuid>:<c:date>:<d:datetime>:<e:int|bool|x>");
type Textual = { a: string; b: string; c: Date; d: Date; e: "int" | "bool" | "x" };
expectType<Textual>(valuesOf(textual));
expectType<Textual | undefined>(textual.parse(""));

const plain = schema("<a>:<b:raw>");
expectType<{ a: KeyValue; b: KeyValue }>(valuesOf(plain));
expectType<{ a: string; b: string } | undefined>(plain.parse(""));

// Kinds of the user's
interface Money {
  cents: number;
}
const inline = schema("<price:money><id>", {
  kinds: {
    money: { write: (m: Money) => String(m.cents), read: (text) => ({ cents: text.length }), width: 3 },
  },
});
expectType<{ price: Money; id: KeyValue }>(valuesOf(inline));
expectType<{ price: { cents: number }; id: string } | undefined>(inline.parse(""));

const money = { write: (m: Money) => String(m.cents) };
expectType<{ price: string } | undefined>(schema("<price:money>", { kinds: { money } }).parse(""));

interface Offer {
  price?: Money & { currency: string };
}
expectType<{ price: Money & { currency: string } }>(
  valuesOf(schema<Offer>()("<price:money>", { kinds: { money } })),
);
expectType<{ price: number } | undefined>(
  schema<Offer>()("<price:money>", {
    kinds: { money: { write: (m: Money) => String(m.cents), read: (text) => text.length } },
  }).parse(""),
);

const hex: Kind<number> = { write: (n) => n.toString(16), read: (text) => parseInt(text, 16) };
const colour = schema("<rgb:hex>", { kinds: { hex } });
expectType<{ rgb: number }>(valuesOf(colour));
expectType<{ rgb: number } | undefined>(colour.parse(""));

// Its type does not say whether this one reads.
declare const opaque: Kind<Money>;
expectType<{ a: Money | string } | undefined>(schema("<a:opaque>", { kinds: { opaque } }).parse(""));

const shadowed = schema("<a:int>", { kinds: { int: money } });
expectType<{ a: Money }>(valuesOf(shadowed));
expectType<{ a: string } | undefined>(shadowed.parse(""));

// hash
const search = schema("search:<query:hash><page:int>", { kinds: { hash } });
expectAssignable<Parameters<typeof search.build>[0]>({ query: { q: "tea", tags: ["green"] }, page: 2 });
expectType<{ query: string; page: number } | undefined>(search.parse(""));
expectType<{ tags: string[] }>(valuesOf(schema<{ tags: string[] }>()("<tags:hash>", { kinds: { hash } })));
