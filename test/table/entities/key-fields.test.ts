// Fields that an item holds only inside its keys, and items that come from outside.
import { expect, test } from "vitest";
import { hash } from "../../../src/kinds/index.js";
import { bigintNumber, entity, isoDate, memoryTable, unixSeconds } from "../../../src/table/index.js";

const at = new Date("2026-03-09T10:00:00Z");
const iso = { write: (date: Date) => date.toISOString(), read: (text: string) => new Date(text) };
const bind = (declaration: object) =>
  entity<{ id: string }>()(declaration as { pk: "<id>" }).on(memoryTable());

test.each<[object, string, object, object]>([
  [{ pk: "u#<id>" }, "u#New%20York", {}, { id: "New York" }],
  [{ pk: "u#<id>", escape: false }, "u#New York", {}, { id: "New York" }],
  [{ pk: "u#<id:int>#<on:bool>" }, "u#7#true", {}, { id: 7, on: true }],
  [{ pk: "u#<id:lower>" }, "u#bob", {}, { id: "bob" }],
  [{ pk: "u#<id:lower>" }, "u#bob", { id: { S: "Bob" } }, { id: "Bob" }],
  [{ pk: "u#<user_id>" }, "u#a", { userId: { S: "a" } }, { userId: "a" }],
  [{ pk: "u#<user_id>", attributes: { userId: "uid" } }, "u#a", {}, { userId: "a" }],
  [{ pk: "<p_k>" }, "a", {}, { pk: "a" }],
  [{ pk: "u#<pk>", attributes: { pk: "id" } }, "u#a", {}, { pk: "a" }],
  [{ pk: "u#<o.id>" }, "u#a", { o: { M: { n: { N: "1" } } } }, { o: { id: "a", n: 1 } }],
  [{ pk: "u#<o.a>#<o.b>" }, "u#x#y", {}, { o: { a: "x", b: "y" } }],
  [{ pk: "<at>", escape: false, attributes: { at: isoDate } }, at.toISOString(), {}, { at }],
  [{ pk: "<at>", escape: false, attributes: { at: unixSeconds } }, at.toISOString(), {}, { at }],
  [
    { pk: "<at:iso>", escape: false, kinds: { iso }, attributes: { at: isoDate } },
    at.toISOString(),
    {},
    { at },
  ],
  [{ pk: "u#<n>", attributes: { n: bigintNumber } }, "u#7", {}, { n: 7n }],
  [{ pk: "<id>#<q:hash>", kinds: { hash } }, `a#${hash.write("q")}`, {}, { id: "a" }],
  [{ pk: "<a>#<b>", escape: false }, "x#y#z", { a: { S: "x#y" } }, { a: "x#y" }],
  [{ pk: "u", indexes: { by: { pk: "t#<t>" } } }, "u", { by_pk: { S: "t#tea" } }, { t: "tea" }],
])("%j reads %s", (declaration, S, stored, expected) => {
  expect(bind(declaration).fromItem({ pk: { S }, sk: { S: "#" }, ...stored })).toEqual(expected);
});

test("fromItem reads a Lambda event's image, and passes over another entity's", () => {
  const users = bind({ pk: "u#<id>" });
  const image = { pk: { S: "u#a" }, photo: { L: [{ B: "AQI=" }] }, marks: { BS: ["Aw=="] } };
  expect(users.fromItem(image)).toEqual({
    id: "a",
    photo: [Uint8Array.of(1, 2)],
    marks: new Set([Uint8Array.of(3)]),
  });
  expect(users.fromItem({ pk: { S: "team#a" } })).toBeUndefined();
  expect(users.fromItem(undefined)).toBeUndefined();
  expect(() => users.fromItem({ pk: "u#a" } as never)).toThrow("expected an item of attribute values");
  expect(() => users.fromItem({ PK: { S: "u#a" } })).toThrow("no string attribute pk");
});

test("a number's error names the attribute as it is stored", () => {
  const users = bind({ pk: "u#<id>", attributes: { views: "v" } });
  expect(() => users.fromItem({ pk: { S: "u#a" }, v: { N: "9007199254740993.0" } })).toThrow(
    "the stored v does",
  );
});
