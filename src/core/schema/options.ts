import type { FieldNames } from "../build/field-lookup.js";
import type { BoundTexts } from "../build/general.js";
import type { Plan } from "../build/plan.js";
import { DURATION_ADVICE, parseDuration } from "../duration.js";
import { invalidOption } from "../errors.js";
import type { AnyKinds } from "../kinds/custom.js";
import { bindStrictly, isEmptyObject } from "../match/selection.js";
import { type Fields, isObject, isSafeInteger, typeName } from "../values.js";

interface Options {
  ttl?: unknown;
  meta?: unknown;
  fields?: FieldNames;
  kinds?: AnyKinds;
  escape?: boolean;
  defaults?: unknown;
}

function isAbsentOrRecordOf(record: unknown, isEntry: (entry: unknown) => boolean): boolean {
  return (
    record === undefined || (typeName(record) === "Object" && Object.values(record as Fields).every(isEntry))
  );
}

function isKind(kind: unknown): boolean {
  if (!isObject(kind)) return false;
  const { write, read = write, width = 1 } = kind;
  return typeof write === "function" && typeof read === "function" && isSafeInteger(width) && width > 0;
}

export function checkOptions(template: string, options: unknown, known: readonly string[]): Options {
  if (options === undefined) return {};
  if (typeName(options) !== "Object") invalidOption(template, "the options must be an object");
  for (const name of Object.keys(options as Fields)) {
    if (!known.includes(name)) invalidOption(template, `${name} is not an option: use ${known.join(", ")}`);
  }
  const { fields, kinds, escape = true } = options as Fields;
  if (!isAbsentOrRecordOf(fields, (field) => typeof field === "string")) {
    invalidOption(template, "fields must map placeholders to field names");
  }
  if (!isAbsentOrRecordOf(kinds, isKind)) {
    invalidOption(
      template,
      "kinds must map names to { write, read?, width? }: two functions and a positive integer",
    );
  }
  if (typeof escape !== "boolean") invalidOption(template, "escape must be true or false");
  return options as Options;
}

export function ttlOption(template: string, ttl: unknown): number {
  return parseDuration(ttl) ?? invalidOption(template, `ttl must be ${DURATION_ADVICE}`);
}

/** Writes the defaults once, so that a wrong one is refused here, and a later change to one has no effect. */
export function defaultsOption(plan: Plan, defaults: unknown): BoundTexts {
  if (isEmptyObject(defaults)) return [];
  try {
    // Without a template, the inner message does not end by quoting it.
    return bindStrictly({ ...plan, template: "" }, defaults);
  } catch (error) {
    invalidOption(plan.template, `defaults: ${(error as Error).message}`);
  }
}
