import { create, type DescMessage, fromJson } from "@bufbuild/protobuf";
import { DurationSchema, StructSchema, TypeSchema, ValueSchema } from "@bufbuild/protobuf/wkt";
import fc from "fast-check";
import { expect, test } from "vitest";
import { protobuf } from "../../../src/store/encoders/protobuf/index.js";
import { decode, encode, roundTrip, SEEDED, wellFormed } from "./support.js";

test("brings back messages, from a message or its fields", () => {
  const plain = { noNullPrototype: true };
  const field = fc.record({ name: wellFormed, number: fc.integer(), packed: fc.boolean() }, plain);
  return fc.assert(
    fc.asyncProperty(
      fc.record({ fields: fc.array(field), oneofs: fc.array(wellFormed) }, plain),
      async (init) => {
        const message = create(TypeSchema, init);
        expect(await roundTrip(protobuf(TypeSchema), init)).toEqual(message);
        expect(await roundTrip(protobuf(TypeSchema), message)).toEqual(message);
      },
    ),
    SEEDED,
  );
});

test("brings back maps and oneofs", async () => {
  const message = fromJson(StructSchema, { a: [1, null, { b: "c" }] });
  expect(await roundTrip(protobuf(StructSchema), message)).toEqual(message);
  expect(await roundTrip(protobuf(ValueSchema), create(ValueSchema))).toEqual(create(ValueSchema));
});

test("keeps fields that a newer schema wrote", async () => {
  const encoder = protobuf(DurationSchema);
  const bytes = Uint8Array.of(0x08, 1, 0x18, 2);
  expect(await encode(encoder, encoder.decode(bytes))).toEqual(bytes);
});

test.each<[DescMessage, unknown]>([
  [TypeSchema, null],
  [TypeSchema, new Date()],
  [TypeSchema, create(DurationSchema)],
  [TypeSchema, { nmae: "a" }],
  [TypeSchema, { fields: [{ nmae: "a" }] }],
  [TypeSchema, { name: 1 }],
  [TypeSchema, { name: "\ud800" }],
  [TypeSchema, { oneofs: "a" }],
  [DurationSchema, { nanos: 2 ** 31 }],
  [DurationSchema, { seconds: 2n ** 63n }],
  [ValueSchema, { kind: { case: "other", value: 1 } }],
  [StructSchema, { fields: new Map() }],
])("refuses to write bad value %#", (schema, value) =>
  expect(encode(protobuf(schema), value)).rejects.toMatchObject({ code: "invalid_value" }),
);

test("refuses to read a cut message", () =>
  expect(decode(protobuf(TypeSchema), Uint8Array.of(0x0a, 5, 1))).rejects.toMatchObject({
    code: "decode_failed",
  }));

test("refuses what is not a schema", () => {
  expect(() => protobuf(create(TypeSchema) as any)).toThrow("needs a message schema");
});
