import { expect, test } from "vitest";
import { planOf } from "../../src/core/internal.js";
import { month } from "../../src/kinds/index.js";
import { entityOf } from "../../src/table/entities/entity.js";
import { entity, isoDate, memoryTable } from "../../src/table/index.js";
import { MOMENT, schema } from "../core/helpers.js";

test("where the key holds only the month, an update writes an index's key from the stored moment", async () => {
  const planFor = (template: string) => planOf(schema(template, { kinds: { month } }));
  const declared = (entity as any)()({
    pk: "bill#<at:date>",
    indexes: { byState: { pk: "state#<state>", sk: "<at:datetime>" } },
    attributes: { at: isoDate },
  });
  const bills: any = entityOf({ ...declared["~entity"], pk: planFor("bill#<at:month>") }).on(memoryTable());
  await bills.put({ at: MOMENT, state: "open" });

  const sameMonth = new Date("2026-03-31");
  await bills.update({ at: sameMonth }, { set: { state: "paid" } });

  const paidAt = async (at: Date) => (await bills.index("byState").match({ state: "paid", at }).page()).items;
  expect(await paidAt(MOMENT)).toEqual([{ at: MOMENT, state: "paid" }]);
  expect(await paidAt(sameMonth)).toEqual([]);
});
