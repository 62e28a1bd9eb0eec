/** The part of a sample that may go to the first key of each schema or shape, so that rare ones get figures. */
const SHARE_FOR_FIRSTS = 0.2;

/**
 * Picks about `size` of `total` keys, at even steps. SCAN's order is that of a hash, so that is a fair sample.
 * `groupOf` gives a schema's index, or a shape.
 */
export function createSampler(
  size: number,
  total: number,
  groupOf: (key: string) => number | string,
): (key: string) => boolean {
  const groups = new Set<unknown>();
  let firstsLeft = Math.floor(size * SHARE_FOR_FIRSTS);
  // Shapes have no bound, and must leave some for the schemas, where the findings are.
  let shapesLeft = Math.floor(firstsLeft / 2);
  let credit = total / 2;
  return (key) => {
    credit += size;
    const isDue = credit >= total;
    if (isDue) credit -= total;
    if (!firstsLeft) return isDue;

    const group = groupOf(key);
    if (!isDue) {
      if (groups.has(group) || (typeof group === "string" && shapesLeft-- <= 0)) return false;
      firstsLeft--;
    }
    groups.add(group);
    return true;
  };
}
