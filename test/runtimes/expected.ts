import { readFileSync } from "node:fs";

export const vectorsText = readFileSync(new URL("../golden/keys.json", import.meta.url), "utf8");

const vectors = JSON.parse(vectorsText).map(({ key, error }: any) =>
  error ? { error } : { key, rebuilt: key },
);
const value = { at: 86_400_000, bytes: [0, 128, 255], text: "東京🙂", damaged: "decode_failed" };

/** What `program/observe.js` must report on every runtime. */
export const expected = {
  vectors,
  dynamicVectors: vectors,
  core: {
    fingerprint: "cbb3397088236cf6",
    hashed: "search:0e62ed0b90a46c2f211c2439329e801f",
    partial: "order:a%3Ab:7",
    parsed: { tenant: "a:b", id: 7 },
    prefixed: "app:order:a:7",
    overlap: { error: "overlap" },
  },
  collection: {
    hooked: ["set profile:1"],
    loaded: ["load 1", "load 1", "load 1"],
    afterTtl: "load 2",
    closed: "closed",
  },
  // JSON that holds a Date or bytes is marked.
  json: { ...value, firstByte: 0xff },
  gzip: { ...value, firstByte: 0x1f },
  encrypted: { ...value, firstByte: 1 },
};
