// Where the options and the real table differ in a way that would make a call go wrong.
import { TableError } from "../errors.js";
import { defaultKeyAttributes } from "../items/driver.js";
import type { RealIndex, RealKey, RealTable } from "./description.js";
import type { KeyLayout } from "./options.js";

const attributesOf = ({ pk, sk }: RealKey): string[] => (sk === undefined ? [pk] : [pk, sk]);
const spell = ({ pk, sk }: RealKey): string =>
  `pk: ${JSON.stringify(pk)}, sk: ${JSON.stringify(sk ?? false)}`;

/** A sort key that the real one lacks does no harm until an entity relies on it. */
const fits = (layout: KeyLayout, real: RealKey): boolean =>
  layout.pk === real.pk && (real.sk === undefined || (layout.sk === real.sk && layout.sorted !== false));

export function keyMismatch(layout: KeyLayout, real: RealKey): TableError | undefined {
  if (fits(layout, real)) return undefined;
  const [owner, option] =
    layout.indexName === undefined
      ? ["the table", "options"]
      : [`the index "${layout.indexName}"`, "indexes option"];
  return new TableError(
    "backend_failed",
    `${owner} has other key attributes: give the table's ${option} { ${spell(real)} }`,
  );
}

export const hasIndex = ({ indexes }: RealTable, layout: KeyLayout): boolean =>
  indexes.some((index) => index.name === layout.indexName && fits(layout, index));

/** Real indexes that no option and no default accounts for. */
function unclaimed(table: RealTable, layouts: readonly KeyLayout[]): RealIndex[] {
  return table.indexes.filter(
    ({ name, pk }) =>
      pk !== defaultKeyAttributes(name).pk && !layouts.some(({ indexName }) => indexName === name),
  );
}

/**
 * The error for a write that gives an index's keys to attributes which the real index does not read.
 * `changed` are those of `written` that an update changes in an item that may be in the index already.
 * An index that is still to be created passes, unless the table has one that may be meant.
 */
export function indexWriteMismatch(
  table: RealTable,
  layouts: readonly KeyLayout[],
  written: readonly string[],
  changed: readonly string[],
): TableError | undefined {
  const tableKey = attributesOf(table);
  const ownAttributes = (key: RealKey): string[] =>
    attributesOf(key).filter((name) => !tableKey.includes(name));
  for (const layout of layouts) {
    const needed = ownAttributes({ pk: layout.pk, sk: layout.sorted === false ? undefined : layout.sk });
    const enters = needed.length > 0 && needed.every((name) => written.includes(name));
    if (!enters && !needed.some((name) => changed.includes(name))) continue;
    const isFed = (index: RealIndex): boolean =>
      fits(layout, index) || ownAttributes(index).every((name) => written.includes(name));
    const real = table.indexes.find(({ name }) => name === layout.indexName);
    if (real) {
      if (!isFed(real)) return keyMismatch(layout, real);
    } else if (!table.indexes.some((index) => fits(layout, index))) {
      const meant = unclaimed(table, layouts).filter((index) => !isFed(index));
      if (meant.length) return noSuchIndex(layout, meant);
    }
  }
  return undefined;
}

function noSuchIndex({ indexName }: KeyLayout, others: readonly RealIndex[]): TableError {
  const choices = others
    .map((index) => `{ name: ${JSON.stringify(index.name)}, ${spell(index)} }`)
    .join(" or ");
  return new TableError(
    "backend_failed",
    `the table has no such index as "${indexName}", so the item would be missing from the real one: give the table's indexes option ${choices}`,
  );
}
