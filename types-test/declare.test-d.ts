import { dynamicSchema, fieldsOf, keyField, schema } from "keyschema";
import type { Duration, Key, KeyField, ValuesOf } from "keyschema";
import { expectNotAssignable, expectType } from "tsd";
import { type KeyValue, type User, valuesOf } from "./support.js";

declare const user: User;
declare const text: string;
declare const flag: boolean;

// Against a type
const userKey = schema<User>()("user:<user_id>:<name>");
expectType<{ userId: number; name: string }>(valuesOf(userKey));
expectType<Key<"user:<user_id>:<name>">>(userKey.build(user));
expectType<{ userId: number; name: string }>(valuesOf(schema<User>()("user:{user_id}:{name}")));
expectType<{ name: string }>(valuesOf(schema<User>()("{user:<name>}:{{cart}}:<name>")));
expectType<{ name: string }>(valuesOf(schema<User | null | undefined>()("user:<name>")));
expectType<Key<"users">>(schema<User>()("users").build());
expectType<Key<"users">>(schema<User>()("users").build(user));

// Either template may be the one at run time
expectType<{ name: string; email: string }>(valuesOf(schema<User>()(flag ? "a:<name>" : "b:<email>")));
expectType<{ name: string; email: string }>(valuesOf(schema<User>()(flag ? "a:{name}" : "b:{email}")));
expectType<number>(valuesOf(schema<number>()(flag ? "a:<id>" : "b:<id>")));
expectType<Key<"a" | "b">>(schema<User>()(flag ? "a" : "b").build());

// A template put together from constants
const version = "v2";
expectType<"v2:<name>">(schema<User>()(`${version}:<name>`).template);
expectType<"v2:<id>">(schema(`${version}:<id>`).template);

// A bare value
type UserId = string & { readonly brand: "UserId" };
expectType<number>(valuesOf(schema<number>()("user:<id>")));
expectType<string>(valuesOf(schema<string>()("user:<length>:<length>")));
expectType<bigint>(valuesOf(schema<bigint>()("user:<id:bigint>")));
expectType<boolean>(valuesOf(schema<boolean>()("flag:<on:bool>")));
expectType<Date>(valuesOf(schema<Date>()("day:<at:date>")));
expectType<UserId>(valuesOf(schema<UserId>()("user:<id:uuid>")));
expectType<string | number>(valuesOf(schema<string | number | undefined>()("user:<id>")));
expectType<"a" | "b">(valuesOf(schema<"a" | "b">()("side:<side:a|b|c>")));

// From the template alone
expectType<{ id: number; state: "open" | "closed" }>(valuesOf(schema("order:<id:int>:<state:open|closed>")));
expectType<{ user_id: KeyValue }>(valuesOf(schema("user:{user_id}")));
expectType<{ user: { id: number; org: { id: KeyValue } } }>(valuesOf(schema("<user.id:int>:<user.org.id>")));
const mapped = schema("user:<user_id>", { fields: { user_id: "id" } });
expectType<{ id: KeyValue }>(valuesOf(mapped));
expectType<Key<"jobs">>(schema("jobs").build());
expectType<Key<"jobs">>(schema("jobs").build({}));

// A class
class Product {
  @keyField("product_id") id: KeyField<number, "product_id"> = 456;
  @keyField("product_price") price?: KeyField<number | null, "product_price">;
  name = "";
}
class Book extends Product {
  @keyField("book_isbn") isbn!: KeyField<UserId, "book_isbn">;
}
abstract class Entity {
  abstract id: string;
}
class Singleton {
  private constructor(readonly id: number) {}
}
const productKey = schema(Product)("product:<product_id>:<name>:<product_price>");
expectType<{ id: number; name: string; price: number }>(valuesOf(productKey));
expectType<[number, string, number]>({} as Parameters<ReturnType<typeof productKey.toFormat>["make"]>);
expectType<{ id: number }>(valuesOf(schema(Product)("product:<id>")));
expectType<{ id: number; isbn: UserId }>(valuesOf(schema(Book)("book:<product_id:int>:<book_isbn>")));
expectType<{ name: string }>(valuesOf(schema(Product)("<product_id>", { fields: { product_id: "name" } })));
expectType<{ id: number }>(valuesOf(schema<Product>()("<product_id>", { fields: { product_id: "id" } })));
expectType<{ id: number }>(valuesOf(schema<Product>()("product:<id>")));
expectType<{ id: string }>(valuesOf(schema(Entity)("entity:<id>")));
expectType<{ id: number }>(valuesOf(schema(Singleton)("singleton:<id>")));
expectType<Record<string, string>>(fieldsOf(Product));
expectType<Record<string, string>>(fieldsOf(Entity));

// A template known only at run time
const dynamic = dynamicSchema(text, { fields: fieldsOf(Product), ttl: "1h" });
for (const values of [user, new Map([["id", 1]]), { keyVars: () => ({ id: 1 }) }, 1, new Date()]) {
  expectType<Key>(dynamic.build(values));
}
expectType<Key>(dynamic.build());
expectType<Key>(dynamic.partial({ a: 1 })({ b: 2 }));
expectType<Key>(dynamic.toFormat().partial(1)("b"));
expectType<Record<string, unknown> | undefined>(dynamic.parse(text));
expectType<readonly string[]>(dynamic.placeholders);
expectType<number>(dynamic.ttlMs);
expectType<string>(dynamic.range({ a: 1 }, { gt: 1 }).gte);

const typedDynamic = dynamicSchema<User>(text, { ttl: "1h" });
for (const values of [user, { name: "" }, new Map([["id", 1]]), { keyVars: () => ({ id: 1 }) }, 1]) {
  expectType<Key>(typedDynamic.build(values));
}
expectType<Key>(typedDynamic.partial({ userId: "7" })({ name: "" }));
expectType<number | undefined>(typedDynamic.ttlMs);
expectType<number>(dynamicSchema<"1h", User>(text, { ttl: "1h", meta: user }).ttlMs);
expectType<User>(dynamicSchema<undefined, User>(text, { meta: user }).meta);
expectType<Key>(dynamicSchema<"1h", User>(text).build({ other: 1 }));
expectType<Key>(dynamicSchema<any>(text).build({ other: 1 }));
expectType<Key>(dynamicSchema<number>(text).build(1));
export const keyFor = <Row extends object>(row: Row) => dynamicSchema<Row>(text).build(row);

// Constants that only look like another library's placeholders
schema<User>()("users:name");
schema<User>()("users::email");
schema<User>()("users/:all:[new]:{{top}}");
schema<Record<string, string>>()("users:[all]");
schema("user/:userId");

// Options
declare const ttl: Duration;
expectType<undefined>(userKey.ttlMs);
expectType<undefined>(userKey.ttlSeconds);
expectType<undefined>(userKey.meta);
expectType<number>(schema("a", { ttl: "1.5h" }).ttlSeconds);
expectType<number>(schema("a", { ttl: "0.5ms" }).ttlMs);
expectType<number>(schema<User>()("a", { ttl }).ttlMs);
expectType<number>(schema(Product)("a", { ttl: `${user.userId}s` as const }).ttlMs);
expectType<number | undefined>(schema("a", { ttl: flag ? "1m" : undefined }).ttlMs);
declare const ttlIfAny: { ttl?: Duration };
expectNotAssignable<number>(schema("a", { ttl: flag ? "1m" : undefined }).ttlMs); // with strictNullChecks
expectNotAssignable<number>(schema<User>()("a", ttlIfAny).ttlMs); // with strictNullChecks
expectNotAssignable<number>(schema(Product)("a", ttlIfAny).ttlSeconds); // with strictNullChecks
expectNotAssignable<number>(dynamicSchema(text, ttlIfAny).ttlMs); // with strictNullChecks
expectType<{ owner: string }>(schema("a", { meta: { owner: "billing" } }).meta);
expectType<number>(userKey.withTtl("2w").withMeta(user).ttlMs);
expectType<User>(userKey.withMeta(user).withTtl(ttl).meta);
expectType<ValuesOf<typeof userKey>>(valuesOf(userKey.withTtl("1s").withMeta(1)));
expectType<{ a: KeyValue; b: KeyValue }>(valuesOf(schema("<a><b>", { escape: false })));
expectType<{ name: string; email: string }>(valuesOf(schema<User>()("<name><email>", { escape: flag })));

const shared = { ttl: "10m", fields: { id: "userId" } } as const;
expectType<{ userId: number }>(valuesOf(schema<User>()("user:<id>", shared)));
