// The arguments of `prefix`, `glob` and `range`: the type-level twin of `../match/selection.ts`. A call is
// refused only if it would throw for every value of its argument's type.
import type { FieldsOf, Found } from "./field-lookup.js";
import type { KeyValue } from "./kinds.js";
import type { Bounds, Entries, IsLoose, Leading, RangeLeading, Subset } from "./members.js";
import type { Below, FirstStep, Nest } from "./nest.js";
import type { Capture, IfCertain, Refusal } from "./refusal.js";
import type { TokensOf } from "./template.js";
import type { Fold, List } from "./text.js";
import type { IsUntyped } from "./untyped.js";

/** Methods may be the prototype's, which the run time passes over, and a brand such as `_brand` is not there. */
export type DataFields<Given> = Exclude<FieldsOf<Given>, `${"_" | "~" | "$" | "@" | " "}${string}` | "brand">;

/** The properties that `Given` certainly has and no entry reads. */
export type Strays<Given, Entry, Names, Field = DataFields<Given>> = [Entry] extends [Found<[]>]
  ? never
  : Field extends keyof Given & string
    ? {} extends Pick<Given, Field>
      ? never
      : Field extends FirstStep<Entry>
        ? NestedStrays<Given[Field], Below<Entry, Field>, Names, Field>
        : Fold<Field> extends Fold<FirstStep<Entry> | Names>
          ? never
          : Field
    : never;

export type NestedStrays<Value, Entry, Names, Field extends string> =
  IsUntyped<Value> extends true ? never : `${Field}.${Strays<Value, Entry, Names>}`;

export type Nothing =
  "the argument names no field, so the call would throw: give one, or pass no argument to select every key";

export type Whole = "a prefix needs a placeholder left open: leave the last field out, or use build";

/** What a method allows beside some of the fields. */
export type Allowance = "none" | "all";

/** True for `{}`, and not for `object`, which has no keys either. */
export type IsEmpty<Given> = [keyof Given] extends [never] ? (string extends Given ? true : false) : false;

/** A sentence or `"fine"`, for each member of a union. */
export type Verdicts<Template, Values, Fields, Given, Allowed extends Allowance> = Given extends
  null | undefined
  ? Nothing
  : Given extends KeyValue
    ? "fine"
    : IsEmpty<Given> extends true
      ? "none" extends Allowed
        ? "fine"
        : Nothing
      : IsLoose<Template, Values> extends true
        ? "fine"
        : FieldVerdict<Entries<Template, Values, Fields>, TokensOf<Template>[number]["name"], Given, Allowed>;

export type FieldVerdict<Entry, Names, Given, Allowed, Stray = Strays<Given, Entry, Names>> = [
  Stray,
] extends [never]
  ? "all" extends Allowed
    ? "fine"
    : Given extends Nest<Entry>
      ? Whole
      : "fine"
  : `the argument has properties that name no placeholder, so the call would throw: pass the key's fields alone, without ${List<Stray>}`;

/** `[sentence]` or `[]`. */
export type Findings<Template, Values, Fields, Given, Allowed extends Allowance> =
  IsUntyped<Given> extends true
    ? []
    : [Given] extends [never]
      ? []
      : Verdicts<Template, Values, Fields, Given, Allowed> extends infer Verdict extends string
        ? "fine" extends Verdict
          ? []
          : [Refusal<Verdict>]
        : never;

export type Checked<Problems extends unknown[], Given, Expected> = IfCertain<
  Problems,
  NoInfer<Problems[0]>,
  Capture<Given, Expected>
>;

/** `range({})` needs bounds. */
export type RangeAllows<Limits> =
  IsUntyped<Limits> extends true ? Allowance : [Limits] extends [undefined] ? "all" : Allowance;

// Each of these waits for `Given`, so that until a call the editor shows its name and not the types behind it.

export type PrefixFields<Template, Values, Fields, Given> = [Given] extends [unknown]
  ? Checked<Findings<Template, Values, Fields, Given, never>, Given, Leading<Template, Values, Fields>>
  : never;

export type GlobFields<Template, Values, Fields, Given> = [Given] extends [unknown]
  ? Checked<Findings<Template, Values, Fields, Given, "all">, Given, Subset<Template, Values, Fields>>
  : never;

export type RangeFields<Template, Values, Fields, Given, Limits> = [Given] extends [unknown]
  ? Checked<
      Findings<Template, Values, Fields, Given, RangeAllows<Limits>>,
      Given,
      RangeLeading<Template, Values, Fields>
    >
  : never;

export type NoBound =
  "the bounds are empty, so the call would throw: give gt, gte, lt or lte, or leave them out";

/** `[sentence]` for an argument that can only be `undefined`, and `[]` for any other or for none. */
export type UndefinedFindings<Given, Sentence extends string> =
  IsUntyped<Given> extends true
    ? []
    : [Given] extends [never]
      ? []
      : [Given] extends [undefined]
        ? [Refusal<Sentence>]
        : [];

export type EmptyBoundsFindings<Limits> =
  IsUntyped<Limits> extends true
    ? []
    : [Limits] extends [undefined]
      ? []
      : false extends (Limits extends unknown ? IsEmpty<Limits> : never)
        ? []
        : [Refusal<NoBound>];

/** An optional parameter takes `undefined`, so to refuse that the parameter becomes a required one. */
export type RangeArguments<Template, Values, Kinds, Fields, Given, Limits> = [Given] extends [unknown]
  ? IfCertain<
      UndefinedFindings<Given, Nothing>,
      [leading: Refusal<Nothing>, bounds?: unknown],
      [
        leading?: RangeFields<Template, Values, Fields, Given, Limits>,
        bounds?: Checked<EmptyBoundsFindings<Limits>, Limits, Bounds<Template, Values, Kinds, Fields, Given>>,
      ]
    >
  : [leading?: Given, bounds?: Limits];

export type BarePrefixVerdict<Template> = string extends Template
  ? "fine"
  : TokensOf<Template> extends [{ before: infer Head }, ...unknown[]]
    ? Head extends ""
      ? "the template starts with a placeholder, so the prefix would be empty and match every key: give the first field"
      : "fine"
    : "a prefix needs a placeholder left open, and the template has none: use build";

export type BarePrefixFindings<
  Template,
  Verdict = Template extends unknown ? BarePrefixVerdict<Template> : never,
> = "fine" extends Verdict ? [] : [Refusal<Verdict & string>];

/** The arguments of `prefix()`: none, or a sentence where that call would throw. */
export type NoPrefixFields<Template> = IfCertain<
  BarePrefixFindings<Template>,
  BarePrefixFindings<Template>,
  []
>;
