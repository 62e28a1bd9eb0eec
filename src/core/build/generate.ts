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
  general: (...args: never[]) => string,
  isBoundName: (property: string) => boolean,
) => (...args: unknown[]) => string;

const quote = JSON.stringify;

let isForbidden = false;

const giveUpIf = (condition: string): string => `if (${condition}) return general(...arguments);`;

/** Replaces the object in `variable` with its field, found under the exact or the camelCase name. */
function readStep(variable: string, { exact, camel }: Step): string[] {
  const [exactName, camelName] = [quote(exact), quote(camel)];
  return [
    giveUpIf(`typeof ${variable} !== "object" || !${variable}`),
    // A name such as `constructor` is found on every object.
    giveUpIf(`base[${exactName}] !== undefined || base[${camelName}] !== undefined`),
    exact === camel ? "other = undefined;" : `other = ${variable}[${camelName}];`,
    `${variable} = ${variable}[${exactName}];`,
    `if (${variable} === undefined) ${variable} = other;`,
    `else ${giveUpIf("other !== undefined")}`,
  ];
}

function topLevelNames(paths: readonly Path[]): string[] {
  const names = paths.flatMap(([step]) => [step!.exact, step!.camel]);
  return [...new Set(names)].map((name) => quote(name));
}

/** Gives up if a field that `partial` has bound may have come again, under any spelling. */
function refuseBoundFields(open: readonly Path[], bound: readonly Path[]): string[] {
  const sharesName = open.some(([step]) => bound.some(([other]) => step!.folded === other!.folded));
  const isNotOpen = sharesName ? [] : topLevelNames(open).map((name) => `name !== ${name}`);
  return [
    giveUpIf("values?.constructor !== Object"),
    ...topLevelNames(bound).map((name) => giveUpIf(`values[${name}] !== undefined`)),
    `for (const name in values) ${giveUpIf([...isNotOpen, "isBoundName(name)"].join(" && "))}`,
  ];
}

/** Puts each open field of `values` in its variable: `value0`, `value1` and so on. */
function readFields(open: readonly Path[], bound: readonly Path[]): string[] {
  const reads = open.flatMap((path, index) => [
    `var value${index} = values;`,
    ...path.flatMap((step) => readStep(`value${index}`, step)),
  ]);
  if (bound.length) return [...refuseBoundFields(open, bound), ...reads];
  // The only placeholder can be given a bare value.
  if (open.length === 1) return ['if (typeof values !== "object") value0 = values;', "else {", ...reads, "}"];
  return reads;
}

/**
 * Compiles a builder's fast path, or gives `undefined` where that is not allowed.
 * Field names and the template enter the source only through `quote`.
 */
export function generateFactory(
  template: string,
  open: readonly Path[],
  bound: readonly Path[],
  positional: boolean,
): BuilderFactory | undefined {
  const { KEYSCHEMA_NO_CODEGEN } = globalThis as { KEYSCHEMA_NO_CODEGEN?: unknown };
  if (isForbidden || KEYSCHEMA_NO_CODEGEN) return undefined;
  const numbered = (name: string): string => open.map((_, index) => name + index).join();

  const lines = [
    '"use strict";',
    // Without its template in it, similar schemas would share one source, and so one profile in the engine.
    `${quote(template)};`,
    `const base = Object.prototype, [${numbered("text")}, tail] = texts, [${numbered("write")}] = writers;`,
    `return function (${positional ? numbered("value") : "values"}) {`,
    "let other;",
    ...(positional ? [giveUpIf(`arguments.length !== ${open.length}`)] : readFields(open, bound)),
    ...open.flatMap((_, index) => [
      `const written${index} = write${index}(value${index});`,
      giveUpIf(`written${index} === undefined`),
    ]),
    `const key = ${open.map((_, index) => `text${index} + written${index}`).join(" + ")} + tail;`,
    // Reading the first character refuses an empty key, and flattens the key while it is in the cache.
    giveUpIf(`key.length > ${MAX_LENGTH} || !(key.charCodeAt(0) >= 0)`),
    "return key;",
    "};",
  ];
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- the one place that generates code
    return new Function("texts", "writers", "general", "isBoundName", lines.join("\n")) as BuilderFactory;
  } catch {
    isForbidden = true;
    return undefined;
  }
}
