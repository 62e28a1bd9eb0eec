export { bigintNumber, isoDate, unixSeconds } from "./entities/codecs.js";
export type { Attribute } from "./items/attribute.js";
export type { Table } from "./items/driver.js";
export { entity } from "./entities/entity.js";
export { TableError } from "./errors.js";
export { matchAll } from "./entities/match-all.js";
export { memoryTable } from "./memory/index.js";
export type * from "./types/public.js";
