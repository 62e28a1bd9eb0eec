// The same program on every backend: npx tsx examples/any-backend.ts redis://localhost
import { schema } from "keyschema";
import { connect } from "keyschema/connect";
import { StoreError } from "keyschema/store";

const store = await connect(process.argv[2] ?? "memory:", { prefix: "example:" });
const notes = store.collection(schema("note:<user:int>:<title>", { ttl: "1m" })).of<{ at: Date }>();

try {
  await notes.set({ user: 1, title: "a/b" }, { at: new Date(0) });
  await notes.set({ user: 1, title: "A/B" }, { at: new Date(1000) });
  console.log("loaded", await notes.getOrSet({ user: 10, title: "東京" }, () => ({ at: new Date(2000) })));
  await notes.delete({ user: 1, title: "A/B" });
  console.log(
    "batch",
    await notes.getMany([
      { user: 1, title: "a/b" },
      { user: 1, title: "A/B" },
    ]),
  );

  const keys = [];
  for await (const key of notes.keys({ user: 1 })) keys.push(key);
  console.log("listed", keys);
} catch (error) {
  if (!(error instanceof StoreError && error.code === "unsupported")) throw error;
  console.log("listed", error.code);
} finally {
  await store.close();
}
