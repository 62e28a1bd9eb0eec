import { type KeyOf, schema } from "keyschema";
import { type Collection, createStore } from "keyschema/store";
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

// Only a loader that can give `undefined` widens the result.
declare const maybeAge: number | undefined;
expectType<Promise<number | undefined>>(ages.getOrSet(ada, async () => maybeAge));
expectType<Promise<number>>(ages.getOrSet(ada, () => JSON.parse("1")));
expectType<Promise<number[]>>(ages.getOrSetMany([ada], async (list) => list.map(({ userId }) => userId)));
expectType<Promise<(number | undefined)[]>>(ages.getOrSetMany([ada], (list) => list.map(() => maybeAge)));
expectType<Promise<number | undefined>>(
  ages.getOrSet(ada, () => maybeAge, { ttl: (age) => (age > 1 ? "1m" : `${age}s`), loadTimeout: "1s" }),
);

export function cached<Value>(
  collection: Collection<typeof userKey, Value>,
  load: () => Promise<Value>,
): Promise<Value> {
  return collection.getOrSet(ada, load);
}

store.hook(({ signal }) => expectType<AbortSignal>(signal));

export const anyCollection: Collection<typeof userKey, unknown, never> = ages;
