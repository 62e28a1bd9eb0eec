export { bigintNumber, isoDate, unixSeconds } from "./codecs.js";
export type { Table } from "./driver.js";
export { entity } from "./entity.js";
export { TableError } from "./errors.js";
export { matchAll } from "./match-all.js";
export { memoryTable } from "./memory.js";
export type * from "./types/public.js";
