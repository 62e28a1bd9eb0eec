import { dynamicSchema, keyspace, schema, type Key } from "keyschema";
import { hash } from "keyschema/hash";
import { createStore } from "keyschema/store";
import { expectType } from "tsd";
import { type User, valuesOf } from "./support.js";

declare const user: User;

const pageKey = schema("page:<slug:lower>:<locale:en|de>", { defaults: { locale: "en" } });
expectType<{ slug: string; locale?: "en" | "de" | null }>(valuesOf(pageKey));
pageKey.build({ slug: "a" });
pageKey.build({ slug: "a", locale: undefined });
pageKey.partial({ slug: "a" })();
pageKey.partial({ slug: "a" })({ locale: "de" });
pageKey.partial({ locale: "de" })({ slug: "a" });
pageKey.partial({})({ slug: "a" });
pageKey.prefix({ slug: "a" });
pageKey.glob({ locale: "de" });
pageKey.range({ slug: "a" });
expectType<{ slug: string; locale: "en" | "de" } | undefined>(pageKey.parse(""));
expectType<[string, "en" | "de"]>({} as Parameters<ReturnType<typeof pageKey.toFormat>["make"]>);
keyspace({ pageKey }, { prefix: "v2:" }).pageKey.withTtl("1m").build({ slug: "a" });
void createStore().collection(pageKey).of<string>().get({ slug: "a" });

// Keyed as the values of `build` are
const userKey = schema<User>()("user:<id>:<name>", { fields: { id: "userId" }, defaults: { userId: 0 } });
expectType<{ name: string; userId?: number | null }>(valuesOf(userKey));
userKey.build(user);

const nestedKey = schema("a:<org.id:int>:<org.team:lower>:<at.zone:lower>", {
  defaults: { org: { team: "all" }, at: { zone: "utc" } },
});
nestedKey.build({ org: { id: 1 } });
nestedKey.partial({ org: { id: 1 } })();

const searchKey = schema("s:<page:int>:<filter:hash>", {
  kinds: { hash },
  defaults: { filter: { all: true } },
});
searchKey.build({ page: 1 });
searchKey.build({ page: 1, filter: { q: "tea" } });

class Product {
  id = 1;
  shop = "";
}
schema(Product)("p:<shop>:<id>", { defaults: { shop: "main" } }).build({ id: 1 });

// Where every field has a default, the argument may be left out
const configKey = schema("config:<env>:<region>", { defaults: { env: "prod", region: "eu" } });
configKey.build();
configKey.safeBuild();
configKey.build({ env: "test" });
configKey.prefix({ env: "test" });
configKey.partial({ env: "test" })();

expectType<{ id: number }>(valuesOf(schema("a:<id:int>", { defaults: {} })));
expectType<Key>(dynamicSchema("page:<slug>:<locale>", { defaults: { locale: "en" } }).build({ slug: "a" }));
