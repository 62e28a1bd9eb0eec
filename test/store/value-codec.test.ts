import { describe, expect, it } from "vitest";
import { z } from "zod";
import { schema } from "../../src/index.js";
import { gzip } from "../../src/store/encoders/gzip.js";
import { json } from "../../src/store/encoders/json/index.js";
import { createStore } from "../../src/store/index.js";

class Money {
  cents = 5;
}

const classes = {
  Money: { is: (value) => value instanceof Money, write: ({ cents }) => cents, read: () => new Money() },
};
const collectionOf = (validator, encoder) =>
  createStore({ encoder }).collection(schema("order:<id>")).of(validator);
const id = { id: "a" };

describe.each([
  ["a synchronous", json],
  ["an asynchronous", (options?) => gzip(json(options))],
])("with %s encoder", (_, encoder) => {
  const order = z.object({ total: z.instanceof(Money).nullable() });

  it.each([order, order.refine(async () => true)])(
    "a value that no read would accept is refused",
    async (validator) => {
      const orders = collectionOf(validator, encoder());
      const value = { total: new Money() };
      const refusal = {
        code: "invalid_value",
        message: "what a read of the value would give fails validation at total",
      };
      await orders.set(id, { total: null });
      await expect(orders.set(id, value)).rejects.toMatchObject(refusal);
      await expect(orders.setMany([[id, value]])).rejects.toMatchObject(refusal);
      await expect(orders.getOrSet({ id: "b" }, () => value)).rejects.toMatchObject(refusal);
      expect(await orders.getMany([id, { id: "b" }])).toEqual([{ total: null }, undefined]);
    },
  );

  it("the value is taken once its class is known", async () => {
    const orders = collectionOf(order, encoder({ classes }));
    await orders.set(id, { total: new Money() });
    expect((await orders.get(id)).total).toBeInstanceOf(Money);
  });

  it("a transform still applies once", async () => {
    const counts = collectionOf(
      z.number().transform((count) => count + 1),
      encoder(),
    );
    await counts.set(id, 1);
    expect(await counts.get(id)).toBe(2);
  });
});

it("refuses a value that the encoder cannot decode", async () => {
  const encoder = { encode: () => Uint8Array.of(1), decode: () => JSON.parse("{") };
  const refusal = { code: "invalid_value", message: expect.stringContaining("cannot decode what it wrote") };
  await expect(collectionOf(z.number(), encoder).set(id, 1)).rejects.toMatchObject(refusal);
});

it("stores the encoder's bytes even if its decode changes them", async () => {
  const encoder = { encode: (value) => Uint8Array.of(value, 0), decode: (bytes) => bytes.reverse()[1] };
  const numbers = collectionOf(z.number(), encoder);
  await numbers.set(id, 7);
  expect(await numbers.get(id)).toBe(7);
});
