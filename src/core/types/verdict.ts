// Joins the quick check and the full one into a declaration's parameter and result types.
import type { FullCheck } from "./check.js";
import type { QuickFields, QuickInfer, Unsure } from "./quick.js";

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

/** The argument of `build` in a tuple, or a sentence. */
export type Check<Template extends string, Source, Given extends AnySettings> = (
  [Given["extras"], unknown] extends [never, Source] ? QuickInfer<Template> : Unsure
) extends infer Quick extends [unknown]
  ? Quick
  : FullCheck<Template, Given & { source: unknown extends Source ? unknown : NonNullable<Source> }>;

/** A sentence becomes the type that the argument should have had, so the compiler prints it. */
export type Expected<Argument, Result> = [Result] extends [[unknown]] ? Argument : Extract<Result, string>;

/** After a mistake any values pass, so that the compiler reports it only once. */
export type ValuesIn<Result> = Result extends [infer Values] ? Values : unknown;

// The rest hangs on `QuickFields`, so that the compiler leaves it alone until it has inferred the template.

export type CheckedTemplate<Template extends string, Source, Given extends AnySettings> = (
  Unsure extends QuickFields<Template, Source, Given["extras"]> ? Check<Template, Source, Given> : Unsure
) extends infer Sentence extends string
  ? Sentence
  : Template;

export type CheckedValues<Template extends string, Source, Given extends AnySettings> =
  Unsure extends QuickFields<Template, Source, Given["extras"]>
    ? ValuesIn<Check<Template, Source, Given>>
    : { [Field in QuickFields<Template, Source, Given["extras"]>]: Source[Field & keyof Source] & {} };
