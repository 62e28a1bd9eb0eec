// `keyschema/table-types`: the types behind an entity's members, so that the compiler can name them in
// the declarations that it writes for generic code. `keyschema/template-types` does that for the core.
export type * from "./changes.js";
export type * from "./declaration.js";
export type * from "./field-tests.js";
export type * from "./keys.js";
export type * from "./match-all.js";
export type * from "./match.js";
export type * from "./storable.js";
