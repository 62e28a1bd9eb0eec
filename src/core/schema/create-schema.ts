import { adapted, fieldBuilder } from "../build/builder.js";
import type { FieldNames } from "../build/field-lookup.js";
import { bindFields } from "../build/general.js";
import { PLAN, type Plan, planOf } from "../build/plan.js";
import { distinctNames, KeySchemaError } from "../errors.js";
import { knownKinds } from "../kinds/lookup.js";
import { parseKey } from "../match/parse.js";
import { globOf, prefixOf, rangeOf } from "../match/selection.js";
import { fingerprintOf } from "../template/fingerprint.js";
import { checkTemplateText } from "../template/layout.js";
import { parseTemplate } from "../template/parser.js";
import type { KeyFormat } from "../types/key-format.js";
import type { Key, KeySchema } from "../types/key-schema.js";
import { createKeyFormat } from "./key-format.js";
import { checkOptions, defaultsOption, ttlOption } from "./options.js";

/** A schema as the run time sees it. The overloads of `schema` add what the template tells. */
type UntypedSchema<TtlMs extends number | undefined = number | undefined, Meta = unknown> = KeySchema<
  string,
  unknown,
  TtlMs,
  Meta
>;

const OPTIONS = ["ttl", "meta", "fields", "kinds", "escape", "defaults"];

// One getter for all schemas, so that they share a shape.
const FINGERPRINT: PropertyDescriptor = {
  enumerable: true,
  get(this: object): string {
    const plan = planOf(this);
    return (plan.fingerprint ??= fingerprintOf(plan));
  },
};

/** Builders are made on first use, and shared by the schemas that `withTtl` and `withMeta` derive. */
export function createSchema<TtlMs extends number | undefined, Meta>(
  plan: Plan,
  ttlMs: TtlMs,
  meta: Meta,
): UntypedSchema<TtlMs, Meta> {
  const build = (values: unknown): Key => (plan.build ??= fieldBuilder(plan, []))(values) as Key;
  const schema: Omit<UntypedSchema<TtlMs, Meta>, "fingerprint"> = {
    template: plan.template,
    placeholders: Object.freeze(distinctNames(plan.slots)),
    ttlMs,
    ttlSeconds: (ttlMs && Math.ceil(ttlMs / 1000)) as TtlMs,
    meta,
    withTtl: (ttl: unknown) => createSchema(plan, ttlOption(plan.template, ttl), meta),
    withMeta: (next) => createSchema(plan, ttlMs, next),
    build,
    safeBuild(values: unknown) {
      try {
        return { ok: true, key: build(values) };
      } catch (error) {
        if (error instanceof KeySchemaError) return { ok: false, error };
        throw error;
      }
    },
    partial: (some: unknown) => fieldBuilder(plan, bindFields(plan, [], adapted(plan, some))) as typeof build,
    toFormat: () => (plan.keyFormat ??= createKeyFormat(plan)) as KeyFormat<unknown[], Key>,
    parse: (key: unknown) => parseKey(plan, key),
    matches: (key): key is Key => !!parseKey(plan, key),
    prefix: (...args: unknown[]) => prefixOf(plan, args),
    glob: (...args: unknown[]) => globOf(plan, args),
    range: (...args: unknown[]) => rangeOf(plan, args),
  };
  Object.defineProperty(schema, PLAN, { value: plan });
  return Object.freeze(Object.defineProperty(schema, "fingerprint", FINGERPRINT)) as UntypedSchema<
    TtlMs,
    Meta
  >;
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
): UntypedSchema {
  checkTemplateText(template);
  const { ttl, meta, fields, kinds = {}, escape = true, defaults } = checkOptions(template, options, OPTIONS);
  const { head, slots } = parseTemplate(template, knownKinds(template, kinds), escape, limit);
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
  if (defaults !== undefined) plan.defaults = defaultsOption(plan, defaults);
  return createSchema(plan, ttl === undefined ? ttl : ttlOption(template, ttl), meta);
}
