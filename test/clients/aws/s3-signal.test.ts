import { getEventListeners } from "node:events";
import { expect, test } from "vitest";
import { s3Backend } from "../../../src/store/backends/s3.js";
import { createStore } from "../../../src/store/index.js";

type SendOptions = { abortSignal: AbortSignal } | undefined;

const never = (): Promise<never> => new Promise(() => {});

test("the requests of a batch put one listener on the caller's signal, and all abort with it", async () => {
  const keys = Array.from({ length: 20 }, (_, index) => `${index}`);
  const controller = new AbortController();
  const aborts: Promise<unknown>[] = [];
  let allSent: () => void;
  const sent = new Promise<void>((resolve) => (allSent = resolve));
  const send = (_: object, options?: object): Promise<unknown> => {
    const { abortSignal } = (options as SendOptions)!;
    aborts.push(new Promise((resolve) => abortSignal.addEventListener("abort", resolve)));
    if (aborts.length === keys.length) allSent();
    // The answer has come, but not its body.
    return Promise.resolve({ Body: { transformToByteArray: never } });
  };
  const store = createStore({ backend: s3Backend({ send }, { bucket: "a" }) });

  const reading = store.getMany(keys, { signal: controller.signal });
  await sent;
  expect(getEventListeners(controller.signal, "abort")).toHaveLength(1);
  controller.abort(new Error("enough"));
  await expect(reading).rejects.toThrow("enough");
  await Promise.all(aborts);
});
