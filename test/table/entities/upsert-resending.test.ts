import { expect, test } from "vitest";
import { absent, present } from "../../../src/table/entities/conditions.js";
import type { AttributeCondition } from "../../../src/table/items/driver.js";
import { isIdempotent } from "../../../src/table/items/idempotence.js";

const upsert = {
  set: { a: { N: "1" } },
  add: {},
  append: {},
  remove: [],
  initial: { pk: { S: "p" }, id: { S: "a" } },
};

test.each<[string, AttributeCondition, boolean]>([
  ["whether or not the item exists", { any: [present("pk"), absent("pk")] }, true],
  ["on a guard that it makes true", { any: [present("a"), absent("b")] }, true],
  ["on a guard that it makes false", { any: [absent("a"), present("b")] }, false],
  ["unless there is an attribute that it leaves alone", absent("b"), true],
  ["only if there is no item", absent("pk"), false],
  ["unless the item has its own id", { attribute: "id", operator: "ne", operands: [{ S: "a" }] }, false],
])("whether an upsert may be sent again, when it applies %s", (_, condition, expected) => {
  expect(isIdempotent(upsert, condition)).toBe(expected);
});
