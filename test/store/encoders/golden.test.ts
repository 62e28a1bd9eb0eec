// The files are what users have stored: a failure here means that their data no longer reads.
import { readFileSync } from "node:fs";
import { DurationSchema } from "@bufbuild/protobuf/wkt";
import { expect, test } from "vitest";
import { encrypted } from "../../../src/store/encoders/encrypted.js";
import { gzip } from "../../../src/store/encoders/gzip.js";
import { json } from "../../../src/store/encoders/json/index.js";
import { msgpack } from "../../../src/store/encoders/msgpack.js";
import { protobuf } from "../../../src/store/encoders/protobuf/index.js";
import { yaml } from "../../../src/store/encoders/yaml.js";
import type { Encoder } from "../../../src/store/contract/encoder.js";

const plain = { id: 1, name: "Zoë", tags: ["a", "no", null, true, 1.5] };
const common = {
  ...plain,
  at: new Date(1e12),
  bytes: Uint8Array.of(0, 255),
  odd: [NaN, Infinity, -Infinity],
};
const rich = { ...common, $ref: -5n, map: new Map([[1, new Set([undefined])]]), invalid: new Date(NaN) };
const key = Uint8Array.from({ length: 32 }, (_, index) => index);

const exact: [string, Encoder, unknown][] = [
  ["json-plain.json", json(), plain],
  ["json-rich.bin", json(), rich],
  ["yaml.yaml", yaml(), common],
  ["msgpack.bin", msgpack(), { ...common, big: -5n, wide: 2 ** 40 }],
  ["protobuf.bin", protobuf(DurationSchema), { $typeName: DurationSchema.typeName, seconds: 300n, nanos: 1 }],
];
// Their bytes vary with the zlib build and the nonce.
const varying: typeof exact = [
  ["gzip.gz", gzip(json()), plain],
  ["encrypted.bin", encrypted(json(), { keys: [key] }), plain],
];

const golden = (file: string) => readFileSync(new URL(`../../golden/encoders/${file}`, import.meta.url));

test.each([...exact, ...varying])("reads %s", async (file, encoder, value) => {
  expect(await encoder.decode(golden(file))).toStrictEqual(value);
});

test.each(exact)("writes %s", async (file, encoder, value) => {
  expect(Buffer.from(await encoder.encode(value))).toEqual(golden(file));
});
