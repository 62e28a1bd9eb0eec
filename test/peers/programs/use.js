// A user's program: `node use.js <url or encoder>` uses a store, and prints what it saw or why it could not.
import { connect } from "keyschema/connect";
import { createStore } from "keyschema/store";

const BYTES = Uint8Array.of(0, 255, 39, 92);

async function useBackend(url) {
  const store = await connect(url);
  try {
    await store.setRaw("k:raw", BYTES, { ttl: "1h" });
    await store.setMany([
      ["k:é", new Date(0)],
      ["k:gone", 2],
      ["other", 3],
    ]);
    await store.deleteMany(["k:gone", "k:missing"]);
    await store.delete("other");
    const keys = [];
    if (!url.startsWith("memcached:")) {
      await store.sweep();
      for await (const key of store.list("k:")) keys.push(key);
    }
    const values = await store.getMany(["k:é", "k:gone", "other"]);
    return { raw: [...(await store.getRaw("k:raw"))], values, keys: keys.sort() };
  } finally {
    await store.close();
  }
}

async function useEncoder(name) {
  const factory = (await import(`keyschema/encoders/${name}`))[name];
  const { DurationSchema } =
    name === "protobuf" ? await import("@bufbuild/protobuf/wkt").catch(() => ({})) : {};
  const store = createStore({ encoder: factory(DurationSchema) });
  await store.set("a", name === "protobuf" ? { nanos: 5 } : { at: new Date(0), bytes: BYTES, text: "no" });
  return { stored: Buffer.from(await store.getRaw("a")).toString("hex"), read: await store.get("a") };
}

const [subject] = process.argv.slice(2);
try {
  const seen = await (subject.includes(":") ? useBackend(subject) : useEncoder(subject));
  console.log(JSON.stringify(seen, (_, value) => (typeof value === "bigint" ? String(value) : value)));
} catch (error) {
  console.log(`${error.code}: ${error.message}`);
}
