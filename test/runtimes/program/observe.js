// What every runtime runs. It only reports, as JSON, so that the comparing is done in one place.
import { dynamicSchema, KeySchemaError, keyspace, schema } from "keyschema";
import { encrypted } from "keyschema/encoders/encrypted";
import { gzip } from "keyschema/encoders/gzip";
import { json } from "keyschema/encoders/json";
import { hash } from "keyschema/hash";
import { createStore, StoreError } from "keyschema/store";
// Written by the test, since the runtimes share no way to read a file.
import vectorsText from "./vectors.js";

const revive = (_, value) =>
  value?.$date ? new Date(value.$date) : value?.$bigint ? BigInt(value.$bigint) : value;

function outcome(action) {
  try {
    return action();
  } catch (error) {
    if (error instanceof KeySchemaError) return { error: error.code };
    throw error;
  }
}

function vectors(declare) {
  return JSON.parse(vectorsText, revive).map(({ template, values }) =>
    outcome(() => {
      const { build, parse } = declare(template);
      const key = build(values);
      return { key, rebuilt: build(parse(key)) };
    }),
  );
}

function core() {
  const order = schema("order:<tenant>:<id:int>");
  return {
    fingerprint: schema("user:<user_id>:<name>").fingerprint,
    hashed: schema("search:<query:hash>", { kinds: { hash } }).build({ query: { q: "tea", page: 2 } }),
    partial: order.partial({ tenant: "a:b" })({ id: 7 }),
    parsed: order.parse("order:a%3Ab:7"),
    prefixed: keyspace({ order }, { prefix: "app:" }).order.build({ tenant: "a", id: 7 }),
    overlap: outcome(() => keyspace({ order, any: schema("order:<a>:<b>") })),
  };
}

async function collection() {
  const store = createStore();
  const hooked = [];
  store.hook(({ type, key }) => hooked.push(`${type} ${key}`), { filter: { prefix: "profile:1" } });
  const profiles = store.collection(schema("profile:<id:int>", { ttl: "1h" })).of();
  await profiles.set({ id: 1 }, "set");

  let loads = 0;
  const getOrSet = () => profiles.getOrSet({ id: 2 }, async () => `load ${++loads}`);
  const loaded = [...(await Promise.all([getOrSet(), getOrSet()])), await getOrSet()];

  const { now } = Date;
  Date.now = () => now() + 2 * 3_600_000;
  const afterTtl = await getOrSet().finally(() => (Date.now = now));

  await store.close();
  const closed = await store.get("a").catch((error) => error instanceof StoreError && error.code);
  return { hooked, loaded, afterTtl, closed };
}

async function roundTrip(encoder) {
  const store = createStore({ encoder });
  await store.set("a", { at: new Date(86_400_000), bytes: Uint8Array.of(0, 128, 255), text: "東京🙂" });
  const { at, bytes, text } = await store.get("a");
  const [firstByte] = await store.getRaw("a");
  await store.setRaw("a", Uint8Array.of(1, 2, 3));
  return {
    at: at instanceof Date && at.getTime(),
    bytes: bytes instanceof Uint8Array && [...bytes],
    text,
    firstByte,
    damaged: await store.get("a").catch((error) => error.code),
  };
}

export async function observe() {
  return {
    vectors: vectors(schema),
    dynamicVectors: vectors(dynamicSchema),
    core: core(),
    collection: await collection(),
    json: await roundTrip(json()),
    gzip: await roundTrip(gzip(json())),
    encrypted: await roundTrip(encrypted(json(), { keys: [new Uint8Array(32).fill(7)] })),
  };
}
