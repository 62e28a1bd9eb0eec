export { goMapping } from "./mapping.js";
export { goFloat } from "./numbers.js";
