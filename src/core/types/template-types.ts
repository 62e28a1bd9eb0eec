// `keyschema/template-types`: the types that read a template, which schemas and tables both use.
// It is an entry point so that they ship once, and so that the compiler can name them in the
// declarations that it writes for generic code. Nobody needs to import it by hand.
export type { Found, Lookup } from "./field-lookup.js";
export type { KeyField, KeyFieldDecorator, TaggedFields } from "./key-field.js";
export type { KeyValue } from "./kinds.js";
export type {
  Arguments,
  Bounds,
  Capture,
  Leading,
  Parsed,
  Placeholders,
  RangeLeading,
  Remaining,
  Subset,
} from "./members.js";
export type { Token, TokensOf } from "./template.js";
export type { CutAtLone, Digit, Holding, IsUnreadable, List, Separator } from "./text.js";
export type {
  AnySettings,
  Check,
  CheckedTemplate,
  CheckedValues,
  Expected,
  NoSettings,
  Settings,
  ValuesIn,
} from "./verdict.js";
