// Writes a builder's source for one set of fields, so that the engine reads each with a plain property
// access. The builder checks that all is as usual, and otherwise hands its arguments to `general`.
import type { Writer } from "../kinds/writer.js";
import { MAX_LENGTH } from "../template/limits.js";
import type { Step } from "./field-lookup.js";

type Path = readonly Step[];

/** Makes a builder. It is given all of the template's text as data. */
export type BuilderFactory = (
  texts: readonly string[],
  writers: readonly Writer[],
  finders: readonly Writer[],
  general: (...args: never[]) => string,
  isBoundName: (property: string) => boolean,
) => (...args: unknown[]) => string;

const quote = JSON.stringify;

let isForbidden = false;

const giveUpIf = (condition: string): string => `if (${condition}) return general(...arguments);`;

/** The quoted names under which the steps are most often found. */
function usualNames(steps: readonly Step[]): string[] {
  return [...new Set(steps.flatMap(({ exact, camel }) => [quote(exact), quote(camel)]))];
}

/** Replaces the object in `value` with its field, or with `undefined` if that needs a closer look. */
function readStep(step: Step): string {
  const names = usualNames([step]);
  // A name such as `constructor` is found on every object.
  const isNotBuiltIn = names.map((name) => `{}[${name}] === undefined`).join(" && ");
  const field = `onlyOne(${names.map((name) => `value[${name}]`).join()})`;
  return `value = typeof value === "object" && value && ${isNotBuiltIn} ? ${field} : undefined;`;
}

/** Gives up if a field that `partial` has bound may have come again, under any spelling. */
function refuseBoundFields(open: readonly Path[], bound: readonly Step[]): string {
  const openSteps = open.map(([step]) => step!);
  const unrelated = openSteps.filter((step) => bound.every((other) => step.folded !== other.folded));
  const isBound = [...usualNames(unrelated).map((name) => `name !== ${name}`), "isBoundName(name)"];
  return [
    giveUpIf("values?.constructor !== Object"),
    ...usualNames(bound).map((name) => giveUpIf(`values[${name}] !== undefined`)),
    `for (const name in values) ${giveUpIf(isBound.join(" && "))}`,
  ].join("");
}

/**
 * Compiles a builder's fast path, or gives `undefined` where that is not allowed. `bound` has the first
 * step of each bound field. Field names and the template enter the source only through `quote`.
 */
export function generateFactory(
  template: string,
  open: readonly Path[],
  bound: readonly Step[],
  positional: boolean,
): BuilderFactory | undefined {
  if (isForbidden || (globalThis as { KEYSCHEMA_NO_CODEGEN?: unknown }).KEYSCHEMA_NO_CODEGEN)
    return undefined;

  const writeValue = (path: Path, index: number): string => {
    if (positional) return `value = writers[${index}](arguments[${index}]);`;
    // The only placeholder can be given a bare value.
    const unlessBare = open.length + bound.length > 1 ? "" : 'if (typeof value === "object")';
    const read = `value = values; ${unlessBare} { ${path.map(readStep).join("")} }`;
    return `${read} value = writers[${index}](value) ?? finders[${index}](values);`;
  };
  const lines = [
    '"use strict";',
    // Without its template in it, similar schemas would share one source, and so one profile in the engine.
    `${quote(template)};`,
    "const onlyOne = (value, other) => other === undefined ? value : value === undefined ? other : undefined;",
    "return function (values) { let value, key = texts[0];",
    positional
      ? giveUpIf(`arguments.length !== ${open.length}`)
      : bound.length
        ? refuseBoundFields(open, bound)
        : "",
    ...open.map(
      (path, index) =>
        `${writeValue(path, index)} ${giveUpIf("value === undefined")} key += value + texts[${index + 1}];`,
    ),
    giveUpIf(`!key || key.length > ${MAX_LENGTH}`),
    "return key; };",
  ];
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- the one place that generates code
    return new Function("texts, writers, finders, general, isBoundName", lines.join("\n")) as BuilderFactory;
  } catch {
    isForbidden = true;
    return undefined;
  }
}
