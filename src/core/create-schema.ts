import { bindFields } from "./binding.js";
import { adapted, fieldBuilder } from "./builder.js";
import { distinctNames, KeySchemaError } from "./errors.js";
import type { FieldNames } from "./field-lookup.js";
import { fingerprintOf } from "./fingerprint.js";
import { createKeyFormat } from "./key-format.js";
import { checkTemplateText } from "./layout.js";
import { checkOptions, ttlOption } from "./options.js";
import { parseKey } from "./parse.js";
import { PLAN, type Plan, planOf } from "./plan.js";
import { globOf, prefixOf, rangeOf } from "./selection.js";
import { parseTemplate } from "./template.js";

const OPTIONS = ["ttl", "meta", "fields", "kinds", "escape"];

// One getter for all schemas, so that they share a shape.
const FINGERPRINT: PropertyDescriptor = {
  enumerable: true,
  get(this: object): string {
    const plan = planOf(this);
    return (plan.fingerprint ??= fingerprintOf(plan));
  },
};

/** The members that depend on neither the TTL nor `meta`. Builders are made on first use. */
function keyMembers(plan: Plan): object {
  let builder: ((values: unknown) => string) | undefined;
  let keyFormat: object | undefined;
  const build = (values: unknown): string => (builder ??= fieldBuilder(plan, []))(values);
  return {
    template: plan.template,
    placeholders: Object.freeze(distinctNames(plan.slots)),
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
    toFormat: () => (keyFormat ??= createKeyFormat(plan)),
    parse: (key: unknown) => parseKey(plan, key),
    matches: (key: unknown) => !!parseKey(plan, key),
    prefix: (...args: unknown[]) => prefixOf(plan, args),
    glob: (...args: unknown[]) => globOf(plan, args),
    range: (...args: unknown[]) => rangeOf(plan, args),
  };
}

export function createSchema(
  plan: Plan,
  ttlMs: number | undefined,
  meta: unknown,
  members = keyMembers(plan),
): object {
  const schema = Object.assign(
    {
      ttlMs,
      ttlSeconds: ttlMs && Math.ceil(ttlMs / 1000),
      meta,
      withTtl: (ttl: unknown) => createSchema(plan, ttlOption(plan.template, ttl), meta, members),
      withMeta: (next: unknown) => createSchema(plan, ttlMs, next, members),
    },
    members,
  );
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
  const plan: Plan = { template, escape, head, slots, fields: { ...classFields, ...fields }, adapt };
  return createSchema(plan, ttl === undefined ? ttl : ttlOption(template, ttl), meta);
}
