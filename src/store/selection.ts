import {
  bindSelection,
  fixedTexts,
  isObject,
  isSpellingOf,
  parseKey,
  pathsOf,
  type Plan,
  unboundSlots,
} from "../core/internal.js";
import type { CallOptions } from "./call.js";

export type ClearOptions = CallOptions & {
  /** Needed for a schema with `escape: false`, which can match the keys of others. */
  force?: boolean | undefined;
};

export interface Selection {
  /** What every selected key starts with. */
  readonly prefix: string;
  readonly includes: (key: string) => boolean;
}

/** Tells `(some, options)` and `(some)` from `(options)`, which selects every key. */
export function splitArguments(
  plan: Plan,
  args: readonly unknown[],
): [some: unknown[], options: ClearOptions | undefined] {
  const [first, second] = args;
  const isOption = (name: string): boolean =>
    (name === "signal" || name === "force") && !pathsOf(plan).some(([step]) => isSpellingOf(step!, name));
  const names =
    args.length === 1 && isObject(first) && first.constructor === Object ? Object.keys(first) : [];
  if (names.length && names.every(isOption)) return [[], first as ClearOptions];
  return [args.slice(0, 1), second as ClearOptions | undefined];
}

/** The keys of a schema that have the given fields, leading or not. */
export function selectKeys(plan: Plan, some: readonly unknown[]): Selection {
  const bound = bindSelection(plan, some);
  const [head, ...literals] = fixedTexts(plan, bound) as [string, ...string[]];
  // The given values become literal text, so that parsing compares them as they were written.
  const slots = unboundSlots(plan, bound).map((slot, index, open) => ({
    ...slot,
    after: literals[index]!,
    first: open.findIndex(({ name }) => name === slot.name),
  }));
  const layout = { template: plan.template, escape: plan.escape, head, slots };
  return { prefix: head, includes: (key) => parseKey(layout, key) !== undefined };
}
