// `keyschema/template-types`: the types that read a template, which schemas and tables both use.
// It is an entry point so that they ship once, and so that the compiler can name them in the
// declarations that it writes for generic code. Nobody needs to import it by hand.
//
// Every type of these files is exported. The compiler spells out one that it cannot name, and for a
// recursive type that ends only when memory does.
export type * from "./check.js";
export type * from "./completions.js";
export type * from "./declare.js";
export type * from "./defaults.js";
export type * from "./duration.js";
export type * from "./dynamic.js";
export type * from "./field-lookup.js";
export type * from "./foreign-spelling.js";
export type * from "./format.js";
export type * from "./key-field.js";
export type * from "./key-format.js";
export type * from "./keyspace.js";
export type * from "./kinds.js";
export type * from "./members.js";
export type * from "./near-miss.js";
export type * from "./nest.js";
export type * from "./quick.js";
export type * from "./refusal.js";
export type * from "./selection.js";
export type * from "./template.js";
export type * from "./text.js";
export type * from "./untyped.js";
export type * from "./verdict.js";
