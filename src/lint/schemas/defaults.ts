import { ts } from "ts-morph";
import {
  type FieldNames,
  isDate,
  isObject,
  type Layout,
  readField,
  type Slot,
  stepsOf,
} from "../../core/internal.js";
import { hash } from "../../kinds/index.js";
import type { Codebase } from "../source/codebase.js";
import { propertiesOf } from "../source/properties.js";
import { isStandIn } from "./kinds.js";
import { attempt } from "./library.js";
import { readConstant } from "./typed-constants.js";

/** A schema's `defaults` option, as far as it is constant. */
export interface FoundDefaults {
  /** By placeholder, a text that changes when the keys would. */
  readonly texts: Readonly<Record<string, string>>;
  readonly isComplete: boolean;
  /** The whole option, if the run time's own check can judge it here. */
  readonly checkable?: unknown;
}

export const NO_DEFAULTS: FoundDefaults = { texts: {}, isComplete: true };

const UNKNOWN = Symbol("not constant");
// Deeper values are not written by hand, and one that holds itself must end.
const MAX_DEPTH = 8;

function holdsUnknown(value: unknown): boolean {
  return value === UNKNOWN || (isObject(value) && Object.values(value).some(holdsUnknown));
}

function dateOf(
  codebase: Codebase,
  { expression, arguments: args }: ts.NewExpression,
): Date | typeof UNKNOWN {
  if (!ts.isIdentifier(expression) || expression.text !== "Date" || args?.length !== 1) return UNKNOWN;
  const time = readConstant(codebase, args[0]!);
  // Any other text is read in the time zone of the machine.
  const isFixed = typeof time === "string" && /^[\d-]+$|T.*(?:Z|[+-]\d\d:\d\d)$/.test(time);
  return isFixed || typeof time === "number" ? new Date(time) : UNKNOWN;
}

/** The value of an expression, with `UNKNOWN` in the place of each part that is not constant. */
function evaluate(codebase: Codebase, node: ts.Node, depth = 0): unknown {
  if (depth > MAX_DEPTH) return UNKNOWN;
  const inner = (part: ts.Node): unknown => evaluate(codebase, part, depth + 1);
  const value = codebase.valueOf(node) ?? node;
  if (value.kind === ts.SyntaxKind.NullKeyword) return null;
  if (ts.isBigIntLiteral(value)) return BigInt(value.text.slice(0, -1));
  if (ts.isNewExpression(value)) return dateOf(codebase, value);
  if (ts.isArrayLiteralExpression(value)) return value.elements.map(inner);
  if (!ts.isObjectLiteralExpression(value)) return readConstant(codebase, node) ?? UNKNOWN;
  const { byName, isComplete } = propertiesOf(codebase, value);
  return isComplete ? Object.fromEntries(Array.from(byName, ([name, part]) => [name, inner(part)])) : UNKNOWN;
}

/** What the key would hold. The `write` of a user's kind is never run, so there the value itself stands. */
function textOf({ codec }: Slot, value: unknown): string | undefined {
  if (!isStandIn(codec.custom)) return codec.write(value);
  return isObject(value) && !isDate(value)
    ? hash.write(value)
    : isDate(value)
      ? value.toJSON()
      : String(value);
}

/** `names` is `undefined` where the names from `fields` and `@keyField` cannot be read. */
export function readDefaults(
  codebase: Codebase,
  node: ts.Node,
  { template, slots }: Layout,
  names: FieldNames | undefined,
): FoundDefaults {
  const option = evaluate(codebase, node);
  if (!names) return { texts: {}, isComplete: false };
  const texts = slots.flatMap((slot) => {
    const { value: text } = attempt(() => {
      const steps = stepsOf(slot.name, names);
      const value =
        isObject(option) && !isDate(option) ? readField(template, slot.label, option, steps) : option;
      return value == null || holdsUnknown(value) ? undefined : textOf(slot, value);
    });
    return text === undefined ? [] : [[slot.name, text] as const];
  });
  const isComplete = !holdsUnknown(option);
  const isCheckable = isComplete && !slots.some(({ codec }) => isStandIn(codec.custom));
  return { texts: Object.fromEntries(texts), isComplete, ...(isCheckable && { checkable: option }) };
}
