export type { Backend } from "./backend.js";
export { createStore } from "./create-store.js";
export type { Encoder } from "./encoder.js";
export { StoreError } from "./errors.js";
export type { HookEvent, HookOptions } from "./hook-options.js";
export type { Collection, CollectionDeclarer, Store, StoreOptions } from "./types.js";
