import { shapeOf } from "../kinds/lookup.js";
import { raw } from "../kinds/raw.js";
import { writerOf } from "../kinds/writer.js";
import { parseKey } from "../match/parse.js";
import type { Layout, Slot } from "../template/layout.js";
import { commonText, compileShape, type State } from "./automaton.js";
import { candidatePairs } from "./candidate-pairs.js";
import { createTrie } from "./trie.js";

const automata = new WeakMap<Layout, State[]>();

function automatonOf(layout: Layout, nonEmpty: boolean): State {
  const compiled = automata.get(layout) ?? [];
  automata.set(layout, compiled);
  return (compiled[+nonEmpty] ??= compileShape([
    layout.head,
    ...layout.slots.map((slot) => [shapeOf(slot, nonEmpty), slot.after]),
  ]));
}

function endsDiffer(a: Layout, b: Layout): boolean {
  const [tailA, tailB] = [a.slots.at(-1)?.after ?? a.head, b.slots.at(-1)?.after ?? b.head];
  return (
    !(a.head.startsWith(b.head) || b.head.startsWith(a.head)) ||
    !(tailA.endsWith(tailB) || tailB.endsWith(tailA))
  );
}

/** The search takes repeats as independent. These are the keys in which they all copy one of them. */
function withRepeatsAgreeing(layout: Layout, key: string): string[] {
  const { head, slots } = layout;
  const apart = slots.map((slot, index) => ({ ...slot, name: String(index), first: index }));
  const values = parseKey({ ...layout, slots: apart }, key);
  if (!values) return [];
  return slots.flatMap((model, modelIndex) => {
    if (!slots.some((slot, index) => slot.first === model.first && index !== modelIndex)) return [];
    const write = (slot: Slot): string | undefined => {
      // Parsing a custom kind's text may not give what its `write` takes.
      const asText = slot.codec.custom ? { ...slot, codec: raw } : slot;
      return writerOf(asText)(values[slot.first === model.first ? modelIndex : slot.first]);
    };
    return head + slots.map((slot) => `${write(slot)}${slot.after}`).join("");
  });
}

/** A key that both layouts can build, or `undefined`. */
export function sharedKey(a: Layout, b: Layout): string | undefined {
  if (endsDiffer(a, b)) return undefined;
  const isShared = (key: string): boolean => !!parseKey(a, key) && !!parseKey(b, key);
  // Parsing decides at once, and exactly, for a layout with no placeholder.
  const constant = [a, b].find((layout) => !layout.slots.length);
  if (constant && isShared(constant.head)) return constant.head;
  if (
    constant &&
    [a, b].every(({ escape, slots }) => !slots.length || (escape && !slots.some((slot) => slot.codec.custom)))
  ) {
    return undefined;
  }

  const found = commonText(automatonOf(a, false), automatonOf(b, false));
  if (found === undefined) return undefined;
  // An example with a value in every place is easier to read.
  const examples = [commonText(automatonOf(a, true), automatonOf(b, true)) ?? found, found];
  return (
    examples.find(isShared) ??
    examples
      .flatMap((key) => [...withRepeatsAgreeing(a, key), ...withRepeatsAgreeing(b, key)])
      .find(isShared) ??
    examples[0]
  );
}

export function* overlappingPairs(
  layouts: readonly Layout[],
): Generator<{ first: number; second: number; example: string }> {
  for (const [first, second] of candidatePairs(createTrie(layouts))) {
    const example = sharedKey(layouts[first]!, layouts[second]!);
    if (example !== undefined) yield { first, second, example };
  }
}
