import { invalidValue } from "../errors.js";
import { type Fields, isDate, isObject } from "../values.js";

/** The spellings under which one step of a placeholder's name is looked for. */
export interface Step {
  readonly exact: string;
  readonly camel: string;
  /** Absent for a field that the user named, which is taken to the letter. */
  readonly folded?: string;
}

export type FieldNames = Readonly<Record<string, string>>;

const foldedNames = new Map<string, string>();

export function fold(name: string): string {
  let folded = foldedNames.get(name);
  if (folded === undefined) {
    // Property names can come from data, so the memo has a bound.
    if (foldedNames.size > 1000) foldedNames.clear();
    foldedNames.set(name, (folded = name.replaceAll("_", "").toLowerCase()));
  }
  return folded;
}

/** The run-time twin of `FindField` in `types/field-lookup.ts`. */
export function stepsOf(name: string, fields: FieldNames): Step[] {
  if (Object.hasOwn(fields, name)) return [{ exact: fields[name]!, camel: fields[name]! }];
  return name.split(".").map((exact) => ({
    exact,
    camel: exact.replace(/[_-]+(.?)/g, (_, letter: string) => letter.toUpperCase()),
    folded: fold(exact.replaceAll("-", "")),
  }));
}

export function isSpellingOf(step: Step, property: string): boolean {
  return property === step.exact || property === step.camel || fold(property) === step.folded;
}

function prototypeChain(object: object): object[] {
  const chain = [];
  for (let link: unknown = object; link && link !== Object.prototype; link = Object.getPrototypeOf(link)) {
    chain.push(link);
  }
  return chain;
}

/** Own enumerable properties, and inherited ones that are not methods. */
export function propertyNames(object: object): string[] {
  const names = Object.keys(object);
  for (const prototype of prototypeChain(object).slice(1)) {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
      if (typeof value !== "function" && name !== "__proto__" && !names.includes(name)) names.push(name);
    }
  }
  return names;
}

export function readProperty(object: Fields, name: string): unknown {
  const value = object[name];
  const isBuiltIn =
    value !== undefined &&
    (Object.prototype as Fields)[name] !== undefined &&
    !prototypeChain(object).some((link) => Object.hasOwn(link, name));
  return isBuiltIn ? undefined : value;
}

function readStep(template: string, label: string, object: Fields, step: Step): unknown {
  const { exact, camel, folded } = step;
  const value = readProperty(object, exact);
  const camelValue = camel === exact ? undefined : readProperty(object, camel);
  if (value !== undefined) {
    const agree =
      camelValue === undefined ||
      value === camelValue ||
      (isDate(value) && isDate(camelValue) && +value === +camelValue);
    return agree
      ? value
      : invalidValue(template, `${exact} and ${camel} give ${label} different values: pass only one`);
  }
  if (camelValue !== undefined || folded === undefined) return camelValue;

  const [name, rival] = propertyNames(object).filter(
    (name) => fold(name) === folded && object[name] !== undefined,
  );
  if (rival) invalidValue(template, `${label} could be ${name!} or ${rival}: choose with the fields option`);
  return name === undefined ? undefined : object[name];
}

export function readField(template: string, label: string, values: unknown, steps: readonly Step[]): unknown {
  let value = values;
  for (const step of steps) value = isObject(value) ? readStep(template, label, value, step) : undefined;
  return value;
}
