import { isObject } from "../../core/internal.js";
import { invalidItem } from "../errors.js";
import type { MatchAll, NamedItem } from "../types/match-all.js";
import type { Matches } from "../types/match.js";
import type { BoundEntity } from "../types/public.js";
import { bindingOf } from "./binding.js";
import { matches, PAGING_OPTIONS } from "./match.js";
import { querySearch } from "./search.js";

/** A result as the run time sees it. `MatchAll` adds the type of each entity's items. */
type AnyNamedItem = NamedItem<Record<string, BoundEntity>>;

/**
 * Reads several entities that share a `pk` template in one query, in sort key order.
 *
 * @example
 * ```ts
 * import { entity, matchAll, memoryTable } from "keyschema/table";
 *
 * const table = memoryTable();
 * const authors = entity<{ author: string }>()({ pk: "author#<author>", sk: "profile" }).on(table);
 * const notes = entity<{ author: string; id: number }>()({ pk: "author#<author>", sk: "note#<id>" }).on(table);
 * await authors.put({ author: "ada" });
 * await notes.put({ author: "ada", id: 1 });
 *
 * const { items } = await matchAll({ authors, notes }, { author: "ada" }).page();
 * items.map(({ name }) => name); // ["notes", "authors"]
 * ```
 */
export const matchAll = ((
  entities: unknown,
  fields: unknown = {},
  options?: unknown,
): Matches<AnyNamedItem> => {
  const names = isObject(entities) ? Object.keys(entities) : [];
  const bindings = names.map((name) => bindingOf((entities as Record<string, unknown>)[name]));
  const { driver, keys } = bindings[0] ?? invalidItem("matchAll takes an object of entities on a table");
  const { pk } = keys.definition;
  bindings.forEach((binding, index) => {
    const pair = `${names[0]} and ${names[index]}`;
    if (binding.driver !== driver) invalidItem(`${pair} are on different tables`);
    if (binding.keys.definition.pk.template !== pk.template)
      invalidItem(`${pair} have different pk templates`);
  });
  return matches<AnyNamedItem>(
    {
      binding: bindings[0]!,
      options,
      optionNames: [...PAGING_OPTIONS, "reverse"],
      search: (checked) => querySearch(bindings, { plans: { pk, sk: undefined }, fields }, checked),
    },
    (item, entity) => ({ name: names[entity]!, item }),
  );
}) as MatchAll;
