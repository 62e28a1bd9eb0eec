// The one door through which the other layers reach the core. It is not an entry point.
export { fieldBuilder } from "./build/builder.js";
export {
  type FieldNames,
  isSpellingOf,
  propertyNames,
  readField,
  type Step,
  stepsOf,
} from "./build/field-lookup.js";
export {
  bindFields,
  type BoundTexts,
  completeKey,
  fixedTexts,
  unboundSlots,
  writeValue,
} from "./build/general.js";
export { isSchema, pathsOf, type Plan, planOf } from "./build/plan.js";
export { DURATION_ADVICE, parseDuration } from "./duration.js";
export { distinctNames, invalidOption, invalidValue, KeySchemaError, missingFields } from "./errors.js";
export { createMatcher } from "./keyspace/identify.js";
export { withPrefix } from "./keyspace/keyspace.js";
export { overlappingPairs, sharedKey } from "./keyspace/overlap.js";
export { type AnyKinds, type Kind, withShape } from "./kinds/custom.js";
export { calendarDay, isoText, TAKES_DATE } from "./kinds/date.js";
export { between, digit } from "./kinds/digit-shapes.js";
export { findBuiltIn, knownKinds } from "./kinds/lookup.js";
export { raw } from "./kinds/raw.js";
export { repeated, type Shape } from "./kinds/shape.js";
export { parseKey } from "./match/parse.js";
export { bindSelection, rangeOf, successor } from "./match/selection.js";
export { declareSchema } from "./schema/create-schema.js";
export { dynamicSchema } from "./schema/dynamic-schema.js";
export { checkOptions } from "./schema/options.js";
export { schema } from "./schema/schema.js";
export { LONE_SURROGATE } from "./template/escape.js";
export { fingerprintOf } from "./template/fingerprint.js";
export { checkTemplateText, type Layout, type Slot } from "./template/layout.js";
export { MAX_CHECKED_PLACEHOLDERS, MAX_LENGTH, MAX_PLACEHOLDERS } from "./template/limits.js";
export { parseTemplate } from "./template/parser.js";
export type { Duration } from "./types/duration.js";
export type { Found, Lookup } from "./types/field-lookup.js";
export type { KeyOf, KeySchema, ValuesOf } from "./types/key-schema.js";
export type { KeyValue, NoKind } from "./types/kinds.js";
export type { Bounds, HasPath } from "./types/members.js";
export type { Capture, Refusal } from "./types/refusal.js";
export type { Token, TokensOf } from "./types/template.js";
export type { List } from "./types/text.js";
export type { AnySettings, CheckedTemplate, CheckedValues, NoSettings, Settings } from "./types/verdict.js";
export { utf8 } from "./utf8.js";
export { type Fields, isBare, isDate, isObject, typeName } from "./values.js";
