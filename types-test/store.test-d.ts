import { type KeyOf, schema } from "keyschema";
import { createStore } from "keyschema/store";
import { expectType } from "tsd";
import { z } from "zod";

const store = createStore();
const userKey = schema<{ userId: number; name: string }>()("user:<user_id>:<name>");
const ada = { userId: 1, name: "Ada" };

const ages = store.collection(userKey).of<number>();
expectType<Promise<number | undefined>>(ages.get(ada));
expectType<Promise<number>>(ages.getOrSet(ada, async ({ userId }) => userId));
expectType<AsyncIterable<[key: KeyOf<typeof userKey>, value: number]>>(ages.entries({ name: "Ada" }));
expectType<Promise<number>>(ages.clear({ userId: 1 }, { force: true }));
expectType<Promise<number>>(ages.clear({ signal: AbortSignal.abort() }));

const lengths = store.collection(userKey).of(z.string().transform((text) => text.length));
expectType<Promise<number>>(lengths.getOrSet(ada, () => "text"));

expectType<Promise<string | undefined>>(store.collection(schema<number>()("n:<n>")).of<string>().get(1));
expectType<Promise<string | undefined>>(store.collection(schema("config")).of<string>().get());
