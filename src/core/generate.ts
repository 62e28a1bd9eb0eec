import { MAX_LENGTH } from "./escape.js";
import type { Step } from "./field-lookup.js";
import type { Writer } from "./writer.js";

type Path = readonly Step[];

/** Makes a builder. It is given all of the template's text as data. */
export type Factory = (
  texts: readonly string[],
  writers: readonly Writer[],
  general: (...args: never[]) => string,
  isBoundName: (property: string) => boolean,
) => (...args: unknown[]) => string;

const quote = JSON.stringify;
const GIVE_UP = "return general(...arguments);";

let forbidden = false;

/** Reads a field that has its exact or its camelCase name into `variable`. */
function readSource(variable: string, path: Path): string {
  const steps = path.map(({ exact, camel }) => {
    const [first, second] = [exact, camel].map((name) => `[${quote(name)}]`) as [string, string];
    return (
      `if(typeof ${variable}!="object"||!${variable}||base${first}!==void 0||base${second}!==void 0)${GIVE_UP}` +
      `other=${exact === camel ? "void 0" : variable + second};${variable}=${variable}${first};` +
      `if(${variable}===void 0)${variable}=other;else if(other!==void 0)${GIVE_UP}`
    );
  });
  return `var ${variable}=values;${steps.join("")}`;
}

/** Gives up if a bound field may have come again, under any spelling. */
function boundGuardSource(open: readonly Path[], bound: readonly Path[]): string {
  const spellings = (paths: readonly Path[], write: (name: string) => string): string =>
    [...new Set(paths.flatMap(([step]) => [step!.exact, step!.camel]))]
      .map((name) => write(quote(name)))
      .join("");
  const mayAlias = open.some(([step]) => bound.some(([other]) => step!.folded === other!.folded));
  return (
    `if(${spellings(bound, (name) => `values?.[${name}]!==void 0||`)}values?.constructor!==Object)${GIVE_UP}` +
    `for(const name in values)if(${mayAlias ? "" : spellings(open, (name) => `name!==${name}&&`)}isBoundName(name))${GIVE_UP}`
  );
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
): Factory | undefined {
  if (forbidden || (globalThis as { KEYSCHEMA_NO_CODEGEN?: unknown }).KEYSCHEMA_NO_CODEGEN) return undefined;
  const each = (write: (index: number, path: Path) => string): string =>
    open.map((path, index) => write(index, path)).join("");

  let read = each((index, path) => readSource(`v${index}`, path));
  if (positional) read = `if(arguments.length!==${open.length})${GIVE_UP}`;
  else if (bound.length) read = boundGuardSource(open, bound) + read;
  else if (open.length === 1) read = `if(typeof values!="object")v0=values;else{${read}}`;

  // The quoted template keeps the engine from sharing one function's profile among similar schemas.
  // Reading the key's first character refuses an empty key, and flattens it while it is in the cache.
  const source =
    `"use strict";${quote(template)};` +
    `const base=Object.prototype,[${each((index) => `t${index},`)}tail]=texts,[${each((index) => `w${index},`)}]=writers;` +
    `return function(${positional ? each((index) => `v${index},`) : "values"}){let other;${read}` +
    each((index) => `if((v${index}=w${index}(v${index}))===void 0)${GIVE_UP}`) +
    `const key=${each((index) => `t${index}+v${index}+`)}tail;` +
    `if(key.length<=${MAX_LENGTH}&&key.charCodeAt(0)>=0)return key;${GIVE_UP}}`;
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- the one place that generates code
    return new Function("texts", "writers", "general", "isBoundName", source) as Factory;
  } catch {
    forbidden = true;
    return undefined;
  }
}
