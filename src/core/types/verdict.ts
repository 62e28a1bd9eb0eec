// Joins the quick check and the full one into a declaration's parameter and result types.
import type { FullCheck } from "./check.js";
import type { Completions } from "./completions.js";
import type { QuickFields, QuickInfer, Unsure } from "./quick.js";
import type { Refusal } from "./refusal.js";
import type { IsUntyped } from "./untyped.js";

/** The options that bear on a template. */
export interface Settings<Fields, Kinds, KindName, Escape> {
  fields: Fields;
  kinds: Kinds;
  kindName: KindName;
  escape: Escape;
  extras: keyof Fields | KindName;
}

export type AnySettings = Record<keyof NoSettings, unknown>;
export type NoSettings = Settings<{}, {}, never, true>;

export type Present<Source> = IsUntyped<Source> extends true ? unknown : NonNullable<Source>;

/** The argument of `build` in a tuple, or a sentence. */
export type Check<Template extends string, Source, Given extends AnySettings> = (
  [Given["extras"], IsUntyped<Source>] extends [never, true] ? QuickInfer<Template> : Unsure
) extends infer Quick extends [unknown]
  ? Quick
  : FullCheck<Template, Given & { source: Present<Source> }>;

/** What a wrong template should have been. The compiler prints the sentence, and the editor lists the rest. */
export type Refused<Sentence, Template, Source, Given extends AnySettings> = Sentence extends string
  ? // Before it infers the template, the compiler tries `string` here. Stopping at once keeps that cheap.
    string extends Sentence
    ? string
    : Refusal<Sentence> | Completions<Template, Given & { source: Present<Source> }>
  : never;

/** The parameter type for a template with no type. */
export type Expected<Template, Result, Given extends AnySettings> = [Result] extends [[unknown]]
  ? Template
  : NoInfer<Refused<Result, Template, unknown, Given>>;

/** After a mistake any values pass, so that the compiler reports it only once. */
export type ValuesIn<Result> = Result extends [infer Values] ? Values : unknown;

// The rest hangs on `QuickFields`, so that the compiler leaves it alone until it has inferred the template.

export type CheckedTemplate<Template extends string, Source, Given extends AnySettings> = (
  Unsure extends QuickFields<Template, Source, Given["extras"]> ? Check<Template, Source, Given> : Unsure
) extends infer Sentence extends string
  ? NoInfer<Refused<Sentence, Template, Source, Given>>
  : Template;

/** Mapping over keys of `Source` keeps each field tied to its declaration, as `Nest` does. */
export type CheckedValues<Template extends string, Source, Given extends AnySettings> =
  Unsure extends QuickFields<Template, Source, Given["extras"]>
    ? ValuesIn<Check<Template, Source, Given>>
    : QuickFields<Template, Source, Given["extras"]> extends infer Used extends keyof Source
      ? { -readonly [Field in Used]-?: Source[Field] & {} }
      : never;
