import {
  checkOptions,
  type Fields,
  invalidOption,
  isObject,
  type Plan,
  planOf,
  schema,
} from "../../core/internal.js";
import type { Entity, EntityDeclarer } from "../types/public.js";
import { Binding } from "./binding.js";
import { boundEntity } from "./bound-entity.js";
import type { Definition, KeyPlans } from "./definition.js";
import { attributesCodec } from "./item-codec.js";
import { register } from "./registry.js";

export function entityOf(definition: Definition): Entity {
  const declared: Entity = {
    "~entity": definition,
    on: (table: unknown) =>
      register(table, definition, (driver) => boundEntity(new Binding(definition, driver))),
  };
  return Object.freeze(declared);
}

function keyPlans(owner: string, keys: unknown, known: readonly string[], settings: unknown): KeyPlans {
  if (!isObject(keys) || typeof keys.pk !== "string") invalidOption("", `${owner} needs a pk template`);
  checkOptions(keys.pk, keys, known);
  const { escape, kinds } = settings as Fields;
  const planFor = (template: unknown): Plan =>
    planOf(schema(template as "<template>", { escape, kinds } as {}));
  return { pk: planFor(keys.pk), sk: keys.sk === undefined ? undefined : planFor(keys.sk) };
}

function declareEntity(settings: unknown): Entity {
  const plans = keyPlans(
    "an entity",
    settings,
    ["pk", "sk", "indexes", "attributes", "escape", "kinds"],
    settings,
  );
  const { indexes = {}, attributes = {} } = settings as Fields;
  if (!isObject(indexes)) invalidOption("", "indexes must map names to { pk, sk? }");
  if (!isObject(attributes)) invalidOption("", "attributes must map fields to names or codecs");
  return entityOf({
    ...plans,
    indexes: Object.entries(indexes).map(([name, keys]) => ({
      name,
      ...keyPlans(`the index ${name}`, keys, ["pk", "sk"], settings),
    })),
    codec: attributesCodec(attributes),
    declaredFields: Object.keys(attributes),
  });
}

/**
 * Declares a kind of item whose partition and sort keys are templates over its own fields. The
 * compiler checks them against `Item`, as in `schema<Item>()`.
 *
 * @example
 * ```ts
 * import { entity, memoryTable } from "keyschema/table";
 *
 * const Articles = entity<{ author: string; id: number }>()({
 *   pk: "author#<author>",
 *   sk: "article#<id:sortable>",
 * });
 * const articles = Articles.on(memoryTable());
 * await articles.put({ author: "ada", id: 7 });
 * (await articles.match({ author: "ada" }).page()).items; // [{ author: "ada", id: 7 }]
 * ```
 */
export function entity<Item extends object>(): EntityDeclarer<Item>;
/** Only explains the mistake of leaving out the first `()`. */
export function entity<Item extends object>(
  mistake: "the templates go in a second call: entity<Item>()({ pk, sk })",
): EntityDeclarer<Item>;
export function entity(...args: unknown[]): (settings: never) => Entity {
  return args.length
    ? invalidOption("", "the templates go in a second call: entity()({ pk, sk })")
    : declareEntity;
}
