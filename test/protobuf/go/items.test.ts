// The expected items are worked out from the source of protoc-gen-dynamo and of its fork.
import { create, toBinary } from "@bufbuild/protobuf";
import { decompress } from "fzstd";
import { describe, expect, test } from "vitest";
import xxhash from "xxhashjs";
import { goFloat } from "../../../src/protobuf/runtime/go/index.js";
import { xxhash64 } from "../../../src/protobuf/runtime/go/xxhash.js";
import { generated } from "./generate.js";

const library = await generated("v1", "library");
const depot = await generated("fork", "depot");
const bytesOf = (schema, init) => ({ B: toBinary(schema, create(schema, init)) });
const invalid = (message: string) =>
  expect.objectContaining({ code: "invalid_item", message: expect.stringContaining(message) });

const loan = {
  branch: "Zürich: Hbf",
  id: "l 1",
  reader: "ada",
  format: 1,
  title: "Emma",
  updatedAt: { seconds: 1773050400n, nanos: 5 },
  dueAt: { seconds: 1775000000n, nanos: 500_000_000 },
};

describe("pquerna's layout", () => {
  test("has unescaped keys, a shard on the table's key alone, and the attributes beside value", () => {
    const shard = xxhash.h64(Buffer.from("library_v1_loan_v_2:Zürich: Hbf:l 1"), 0).toString(10);
    expect(library.marshalLoanV2(loan)).toEqual({
      pk: { S: `library_v1_loan_v_2:Zürich: Hbf:${BigInt(shard) % 8n}` },
      sk: { S: "l 1" },
      gsi1pk: { S: "library_v1_loan_v_2:Zürich: Hbf:1" },
      gsi1sk: { S: "ada:l 1" },
      typ: { S: "library.v1.LoanV2" },
      value: bytesOf(library.LoanV2Schema, loan),
      version: { N: "1773050400000000005" },
      deleted: { BOOL: false },
      remark: { NULL: true },
      due_at: { N: "1775000001" },
    });
    expect(library.marshalLoanV2({ ...loan, deletedAt: {}, note: "n", dueAt: undefined })).toMatchObject({
      deleted: { BOOL: true },
      remark: { S: "n" },
      due_at: { N: "0" },
    });
  });

  test("exposes each type of field", () => {
    const shelf = {
      number: 2n ** 64n - 1n,
      width: 0.1,
      tags: ["a"],
      marks: [-1n],
      code: Uint8Array.of(7),
      isFull: true,
      built: { seconds: -1n, nanos: 1_500_000 },
      holder: { case: "room", value: 4 },
    };
    expect(library.marshalShelf(shelf)).toEqual({
      pk: { S: "library_v1_shelf:18446744073709551615:1.0000000149011612E-01" },
      sk: { S: "{shelf}" },
      typ: { S: "library.v1.Shelf" },
      value: bytesOf(library.ShelfSchema, shelf),
      width: { N: "0.10000000149011612" },
      tags: { SS: ["a"] },
      marks: { L: [{ N: "-1" }] },
      code: { B: Uint8Array.of(7) },
      is_full: { BOOL: true },
      built: { N: "-998" },
      owner: { NULL: true },
      room: { N: "4" },
    });
    expect(library.marshalShelf({})).toMatchObject({
      pk: { S: "library_v1_shelf:0:0E+00" },
      tags: { NULL: true },
      marks: { L: [] },
      code: { NULL: true },
      is_full: { BOOL: false },
    });
  });

  test("names a nested message without its parent, and skips a disabled one", () => {
    expect(library.marshalShelf_Label({ text: "t" })).toMatchObject({
      pk: { S: "library_v1_label:t" },
      sk: { S: "" },
      typ: { S: "library.v1.Label" },
    });
    expect(library).not.toHaveProperty("marshalDraft");
    expect(Object.keys(library.LoanV2Keys)).toEqual(["pkWithoutShard", "sk", "gsi1pk", "gsi1sk"]);
  });

  test("refuses what Go refuses", () => {
    expect(() => library.marshalLoanV2({ ...loan, updatedAt: undefined })).toThrow(
      invalid("updatedAt must be set"),
    );
    expect(() => library.marshalLoanV2({ ...loan, id: "" })).toThrow(invalid("id cannot be empty"));
    expect(() => library.marshalShelf({ depth: "deep" })).toThrow(invalid("a valid library.v1.Shelf"));
    const item = library.marshalLoanV2(loan);
    expect(() => library.unmarshalShelf(item)).toThrow(invalid('typ must be "library.v1.Shelf"'));
    expect(() => library.unmarshalLoanV2({ typ: item.typ })).toThrow(invalid("value must be of type B"));
  });

  test("reads a value that klauspost/compress wrote, and refuses one that is cut short", () => {
    const B = Buffer.from("KLUv/UQA7gKdAABYEgExMugHRW1tYSABVAsDLeARr1BN2Q==", "base64");
    const typ = { S: "library.v1.LoanV2" };
    expect(library.unmarshalLoanV2({ typ, value: { B } })).toMatchObject({
      id: "1",
      title: "Emma ".repeat(200),
    });
    expect(() => library.unmarshalLoanV2({ typ, value: { B: B.subarray(0, 20) } })).toThrow(
      invalid("value must be the protobuf encoding"),
    );
  });

  test.each([0, 300_000])("frames a message that starts like zstd, with %i more bytes", (length) => {
    const init = { first: 6069, second: 1, rest: new Uint8Array(length).fill(9) };
    const plain = Buffer.from(bytesOf(library.MagicSchema, init).B);
    expect(plain.subarray(0, 4).toString("hex")).toBe("28b52ffd");
    const item = library.marshalMagic(init);
    expect(plain.equals(decompress(item.value.B))).toBe(true);
    expect(library.unmarshalMagic(item).first).toBe(6069);
  });

  test("keeps the fields that only a newer message has", () => {
    const B = Uint8Array.of(0x0a, 1, 0x74, 0x10, 7);
    const label = library.unmarshalShelf_Label({ typ: { S: "library.v1.Label" }, value: { B } });
    expect(library.marshalShelf_Label(label).value).toEqual({ B });
  });
});

test("the fork's layout has named keys, a type URL and no version", () => {
  const parcel = { route: "r#1", city: "New York", updatedAt: { seconds: 1n } };
  const item = depot.marshalParcel(parcel);
  expect(item).toEqual({
    PK: { S: "parcel#r#1#0" },
    SK: { S: "parcel" },
    gsi1pk: { S: "to:New York" },
    gsi1sk: { S: "r#1:0" },
    "sorting code": { S: "New York/0" },
    typ: { S: "type.googleapis.com/depot.Parcel" },
    value: bytesOf(depot.ParcelSchema, parcel),
    route: { S: "r#1" },
  });
  expect(depot.unmarshalParcel(item)).toEqual(create(depot.ParcelSchema, parcel));
});

test("xxhash64 agrees with xxhashjs at every length", () => {
  const bytes = Buffer.from(Array.from({ length: 140 }, (_, at) => (at * 151 + 200) % 256));
  for (let end = 1; end <= bytes.length; end++) {
    const part = bytes.subarray(1, end);
    expect(String(xxhash64(part))).toBe(xxhash.h64(part, 0).toString(10));
  }
});

test.each([
  [-0, "-0E+00"],
  [100, "1E+02"],
  [-1234.5, "-1.2345E+03"],
  [5e-324, "5E-324"],
])("writes the float %d as %s", (value, text) => {
  expect([goFloat.write(value), goFloat.read(text)]).toEqual([text, value]);
});
