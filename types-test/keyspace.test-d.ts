import { dynamicSchema, findOverlap, identify, type Key, type KeyOf, keyspace, schema } from "keyschema";
import { expectNotAssignable, expectType } from "tsd";

const user = schema("user:<id:int>", { ttl: "1m" });
const keys = keyspace({ user, order: schema("order:<state:open|closed>") }, { prefix: "{app}:" });

expectType<Key<"{{app}}:user:<id:int>">>(keys.user.build({ id: 1 }));
expectType<number>(keys.user.ttlMs);
expectNotAssignable<KeyOf<typeof keys.user>>(user.build({ id: 1 }));
expectType<KeyOf<typeof user>>(keyspace({ user }).user.build({ id: 1 }));
expectType<string | undefined>(findOverlap(user, dynamicSchema("")));

declare const environment: string;
expectType<{ id: number } | undefined>(keyspace({ user }, { prefix: `${environment}:` }).user.parse(""));
expectType<{ id: number } | undefined>(keyspace({ user }, { prefix: environment }).user.parse(""));

const found = identify(keys, "");
if (found?.name === "user") expectType<{ id: number }>(found.values);
if (found?.name === "order") expectType<{ state: "open" | "closed" }>(found.values);
