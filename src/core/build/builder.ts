import { invalidValue, missingFields } from "../errors.js";
import { type Writer, writerOf } from "../kinds/writer.js";
import { MAX_LENGTH } from "../template/limits.js";
import { isBare, isObject } from "../values.js";
import { isSpellingOf, readField } from "./field-lookup.js";
import { bindFields, type BoundTexts, bindValues, completeKey, fixedTexts, unboundSlots } from "./general.js";
import { type BuilderFactory, generateFactory } from "./generate.js";
import { pathsOf, type Plan } from "./plan.js";

type Builder = (...args: unknown[]) => string;

// Past these, generating costs more than it saves, and the memory would have no bound.
const MOST_GENERATED_SLOTS = 32;
const MOST_FACTORIES = 64;

/** The quickest builder there is for the unbound slots. It leaves anything unusual to `general`. */
function fastBuilder(plan: Plan, bound: BoundTexts, positional: boolean, general: Builder): Builder {
  const { template, slots } = plan;
  const open = unboundSlots(plan, bound);
  if (!open.length) return general;
  const texts = fixedTexts(plan, bound);
  const writers = open.map(writerOf);
  const paths = pathsOf(plan);
  const openPaths = open.map((slot) => paths[slot.first]!);
  const boundSteps = paths.flatMap(([step], index) => (bound[index] === undefined ? [] : step!));
  const isBoundName = (name: string): boolean => boundSteps.some((step) => isSpellingOf(step, name));

  // Each finds a slot's field in the argument, under any spelling, and writes it or the default.
  const finders = open.map((slot, index): Writer => {
    const [path, write] = [openPaths[index]!, writers[index]!];
    return (values) => {
      const value = readField(template, slot.label, values, path);
      if (value != null) return write(value);
      return isBare(values) ? undefined : plan.defaults?.[slots.indexOf(slot)];
    };
  });

  const factories = (plan.factories ??= new Map<string, BuilderFactory | undefined>());
  const shape = [positional, ...open.map((slot) => slot.position)].join();
  if (!factories.has(shape) && factories.size < MOST_FACTORIES && slots.length <= MOST_GENERATED_SLOTS) {
    factories.set(shape, generateFactory(template, openPaths, boundSteps, positional));
  }
  const factory = factories.get(shape);
  if (factory) return factory(texts, writers, finders, general, isBoundName);

  const mayRepeat = (values: unknown): boolean =>
    boundSteps.length > 0 &&
    (!isObject(values) ||
      Object.getPrototypeOf(values) !== Object.prototype ||
      Object.getOwnPropertyNames(values).some(isBoundName));
  return (...args) => {
    if (positional ? args.length !== open.length : mayRepeat(args[0])) return general(...args);
    let key = texts[0]!;
    for (let index = 0; index < open.length; index++) {
      const text = positional ? writers[index]!(args[index]) : finders[index]!(args[0]);
      if (text === undefined || (key += text + texts[index + 1]!).length > MAX_LENGTH)
        return general(...args);
    }
    return key || general(...args);
  };
}

export function adapted(plan: Plan, values: unknown): unknown {
  return plan.adapt ? plan.adapt(values) : values;
}

/** A function from an object of the fields that `bound` lacks to the key. */
export function fieldBuilder(plan: Plan, bound: BoundTexts): (values: unknown) => string {
  const build = fastBuilder(plan, bound, false, (values) => {
    const texts = bindFields(plan, bound, values);
    return completeKey(
      plan,
      plan.slots.map((_, index) => texts[index] ?? plan.defaults?.[index]),
    );
  });
  return plan.adapt ? (values) => build(adapted(plan, values)) : build;
}

/** A function from the arguments that follow `first` to the key. */
export function positionalBuilder(plan: Plan, first: readonly unknown[]): Builder {
  const { template, slots } = plan;
  const bind = (bound: BoundTexts, args: readonly unknown[], offset: number, count: number): BoundTexts => {
    if (offset + args.length > slots.length) {
      invalidValue(template, `expected ${slots.length} arguments, not ${offset + args.length}`);
    }
    const absent = slots.slice(offset, offset + count).filter((_, index) => args[index] == null);
    return absent.length ? missingFields(template, absent) : bindValues(plan, bound, args, offset);
  };
  const bound = bind([], first, 0, first.length);
  const general: Builder = (...args) => completeKey(plan, bind(bound, args, first.length, slots.length));
  const hasRepeats = slots.some((slot, index) => slot.first < index);
  return hasRepeats ? general : fastBuilder(plan, bound, true, general);
}
