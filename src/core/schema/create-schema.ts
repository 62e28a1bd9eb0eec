import { bindFields } from "../build/general.js";
import { adapted, fieldBuilder } from "../build/builder.js";
import { distinctNames, KeySchemaError } from "../errors.js";
import type { FieldNames } from "../build/field-lookup.js";
import { fingerprintOf } from "../template/fingerprint.js";
import { createKeyFormat } from "./key-format.js";
import { checkTemplateText } from "../template/layout.js";
import { checkOptions, ttlOption } from "./options.js";
import { parseKey } from "../match/parse.js";
import { PLAN, type Plan, planOf } from "../build/plan.js";
import { globOf, prefixOf, rangeOf } from "../match/selection.js";
import { parseTemplate } from "../template/parser.js";

const OPTIONS = ["ttl", "meta", "fields", "kinds", "escape"];

// One getter for all schemas, so that they share a shape.
const FINGERPRINT: PropertyDescriptor = {
  enumerable: true,
  get(this: object): string {
    const plan = planOf(this);
    return (plan.fingerprint ??= fingerprintOf(plan));
  },
};

/** Builders are made on first use, and shared by the schemas that `withTtl` and `withMeta` derive. */
export function createSchema(plan: Plan, ttlMs: number | undefined, meta: unknown): object {
  const build = (values: unknown): string => (plan.build ??= fieldBuilder(plan, []))(values);
  const schema = {
    template: plan.template,
    placeholders: Object.freeze(distinctNames(plan.slots)),
    ttlMs,
    ttlSeconds: ttlMs && Math.ceil(ttlMs / 1000),
    meta,
    withTtl: (ttl: unknown) => createSchema(plan, ttlOption(plan.template, ttl), meta),
    withMeta: (next: unknown) => createSchema(plan, ttlMs, next),
    build,
    safeBuild(values: unknown) {
      try {
        return { ok: true, key: build(values) };
      } catch (error) {
        if (error instanceof KeySchemaError) return { ok: false, error };
        throw error;
      }
    },
    partial: (some: unknown) => fieldBuilder(plan, bindFields(plan, [], adapted(plan, some))),
    toFormat: () => (plan.keyFormat ??= createKeyFormat(plan)),
    parse: (key: unknown) => parseKey(plan, key),
    matches: (key: unknown) => !!parseKey(plan, key),
    prefix: (...args: unknown[]) => prefixOf(plan, args),
    glob: (...args: unknown[]) => globOf(plan, args),
    range: (...args: unknown[]) => rangeOf(plan, args),
  };
  Object.defineProperty(schema, PLAN, { value: plan });
  return Object.freeze(Object.defineProperty(schema, "fingerprint", FINGERPRINT));
}

interface Declaration {
  limit?: number;
  classFields?: FieldNames | undefined;
  adapt?: Plan["adapt"];
}

export function declareSchema(
  template: unknown,
  options: unknown,
  { limit, classFields, adapt }: Declaration,
): object {
  checkTemplateText(template);
  const { ttl, meta, fields, kinds = {}, escape = true } = checkOptions(template, options, OPTIONS);
  const { head, slots } = parseTemplate(template, kinds, escape, limit);
  // `build` is there from the start, so that all plans have it in one place.
  const plan: Plan = {
    template,
    escape,
    head,
    slots,
    fields: { ...classFields, ...fields },
    adapt,
    build: undefined,
  };
  return createSchema(plan, ttl === undefined ? ttl : ttlOption(template, ttl), meta);
}
