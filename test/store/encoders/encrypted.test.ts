import { createDecipheriv } from "node:crypto";
import { inspect } from "node:util";
import fc from "fast-check";
import { expect, test } from "vitest";
import { encrypted } from "../../../src/store/encoders/encrypted.js";
import { json } from "../../../src/store/encoders/json/index.js";
import { decode, encode, raw, SEEDED, utf8 } from "./support.js";

const oldKey = new Uint8Array(32).fill(1);
const newKey = new Uint8Array(32).fill(2);
const withKeys = (...keys: Uint8Array[]) => encrypted(raw, { keys });
const secret = utf8("hunter2");

test("writes the documented layout with the first key, and reads it", () =>
  fc.assert(
    fc.asyncProperty(fc.uint8Array(), async (value) => {
      const bytes = await encode(withKeys(newKey, oldKey), value);
      const cipher = createDecipheriv("aes-256-gcm", newKey, bytes.subarray(1, 13));
      cipher.setAAD(Uint8Array.of(1)).setAuthTag(bytes.subarray(-16));
      expect(Uint8Array.of(...cipher.update(bytes.subarray(13, -16)), ...cipher.final())).toEqual(value);
      expect(await decode(withKeys(newKey), bytes)).toEqual(value);
    }),
    { ...SEEDED, numRuns: 50 },
  ));

test("uses a fresh nonce each time", async () => {
  const encoder = withKeys(oldKey);
  expect(await encode(encoder, secret)).not.toEqual(await encode(encoder, secret));
});

test("reads with an old key only while it is listed", async () => {
  const bytes = await encode(withKeys(oldKey), secret);
  expect(await decode(withKeys(newKey, oldKey), bytes)).toEqual(secret);
  await expect(decode(withKeys(newKey), bytes)).rejects.toMatchObject({
    code: "decode_failed",
    message: expect.stringContaining("not in keys"),
  });
});

test("notices any changed byte and any cut", async () => {
  const encoder = withKeys(oldKey);
  const bytes = await encode(encoder, secret);
  for (const [index, byte] of bytes.entries()) {
    for (const bad of [bytes.with(index, byte ^ 1), bytes.subarray(0, index)]) {
      await expect(decode(encoder, bad)).rejects.toMatchObject({ code: "decode_failed" });
    }
  }
});

test("keeps plaintext out of errors", async () => {
  const bytes = await encode(withKeys(oldKey), secret);
  const error = await decode(encrypted(json(), { keys: [oldKey] }), bytes).catch((error) => error);
  expect(error).toMatchObject({ code: "decode_failed" });
  expect(inspect(error)).not.toContain("hunter2");
});

test("lets the caller wipe a key after creation", async () => {
  const key = Buffer.from(oldKey);
  const encoder = withKeys(key);
  key.fill(0);
  expect(await decode(withKeys(oldKey), await encode(encoder, secret))).toEqual(secret);
});

test.each([[undefined], [[]], [oldKey], [["a".repeat(32)]], [[oldKey, new Uint8Array(16)]]])(
  "refuses bad keys at creation %#",
  (keys) => expect(() => encrypted(raw, { keys } as any)).toThrow(/needs keys|keys\[\d\] must be/),
);
