export { hash } from "./hash/index.js";
export { list } from "./list.js";
export { stringable } from "./stringable.js";
export { hour, minute, month } from "./time-buckets.js";
