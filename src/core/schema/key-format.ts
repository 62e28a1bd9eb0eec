import { positionalBuilder } from "../build/builder.js";
import type { Plan } from "../build/plan.js";
import type { KeyFormat } from "../types/key-format.js";

function formatText({ head, slots }: Plan): string {
  return [head, ...slots.map((slot) => slot.after)]
    .map((literal) => literal.replaceAll("%", "%%"))
    .join("%v");
}

export function createKeyFormat(plan: Plan, text = formatText(plan)): KeyFormat<unknown[]> {
  const { head, slots } = plan;
  let make: ((...args: unknown[]) => string) | undefined;
  const keyFormat: KeyFormat<unknown[]> = {
    make: (...args: unknown[]) => (make ??= positionalBuilder(plan, []))(...args),
    partial: (...first: unknown[]) => positionalBuilder(plan, first),
    toString: () => text,
    split: () => text.split(":"),
    isColonSeparated: () => slots.every((_, index) => (slots[index - 1]?.after ?? head).endsWith(":")),
  };
  return Object.freeze(keyFormat);
}
