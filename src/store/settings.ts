import { isObject } from "../core/internal.js";
import { memoryBackend } from "./backends/memory/index.js";
import { checkStoreOptions, timeoutOf } from "./call.js";
import type { Backend } from "./contract/backend.js";
import type { Encoder } from "./contract/encoder.js";
import { StoreError } from "./contract/errors.js";
import { withTimeout } from "./contract/timeout.js";
import { json } from "./encoders/json/index.js";
import { expectFunction, type HookErrorHandler } from "./hook-options.js";
import { checkKey } from "./keys.js";
import type { StoreOptions } from "./types.js";

/** The options of `createStore`, checked and with their defaults. */
export interface StoreSettings {
  /** With the store's `timeout` on its calls. */
  readonly backend: Backend;
  readonly encoder: Encoder;
  readonly prefix: string;
  readonly onError: HookErrorHandler | undefined;
  readonly failOpen: boolean;
  readonly loadTimeoutMs: number | undefined;
  readonly jitter: number;
}

/** All but `backend`, so those that `connect` takes too. */
export const STORE_OPTIONS = ["encoder", "prefix", "onError", "timeout", "failOpen", "loadTimeout", "jitter"];

function expectMethods(name: string, object: unknown, methods: readonly string[]): void {
  if (isObject(object) && methods.every((method) => typeof object[method] === "function")) return;
  const hint = typeof object === "function" ? ": call the factory" : "";
  throw new StoreError("invalid_value", `${name} must be an object with ${methods.join(", ")}${hint}`);
}

export function storeSettings(options: StoreOptions): StoreSettings {
  checkStoreOptions(options, ["backend", ...STORE_OPTIONS]);
  const { backend = memoryBackend(), encoder = json(), prefix = "", onError } = options;
  const { failOpen = false, jitter = 0 } = options;
  expectMethods("backend", backend, ["get", "set", "delete"]);
  expectMethods("encoder", encoder, ["encode", "decode"]);
  if (prefix !== "") checkKey(prefix, "prefix");
  if (onError !== undefined) expectFunction("onError", onError);
  if (typeof failOpen !== "boolean") throw new StoreError("invalid_value", "failOpen must be true or false");
  if (typeof jitter !== "number" || !(jitter >= 0 && jitter <= 1)) {
    throw new StoreError("invalid_value", "jitter must be a number from 0 to 1, such as 0.1 for a tenth");
  }
  const timeoutMs = timeoutOf("timeout", options.timeout);
  return {
    backend: timeoutMs ? withTimeout(backend, timeoutMs) : backend,
    encoder,
    prefix,
    onError,
    failOpen,
    loadTimeoutMs: timeoutOf("loadTimeout", options.loadTimeout),
    jitter,
  };
}
