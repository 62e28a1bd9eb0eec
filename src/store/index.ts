export type { Backend } from "./contract/backend.js";
export { createStore } from "./create-store.js";
export type { Encoder } from "./contract/encoder.js";
export { StoreError } from "./contract/errors.js";
export type { HookEvent, HookOptions } from "./hook-options.js";
export type { Collection, CollectionDeclarer, Store, StoreOptions } from "./types.js";
