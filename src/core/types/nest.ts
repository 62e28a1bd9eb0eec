// From the paths of fields to an object type. Each property is mapped from a key of `Source` where it
// can be, which ties it to its declaration: the editor renames it, goes to it and shows its doc comment.
import type { Simplify } from "type-fest";
import type { Found } from "./field-lookup.js";

export type FirstStep<Entry> =
  Entry extends Found<[infer Field extends string, ...unknown[]]> ? Field : never;

export type Below<Entry, Field> =
  Entry extends Found<[Field, ...infer Rest], infer Value> ? Found<Rest, Value> : never;

/** The object that has each entry's value at its path. */
export type Nest<Entry, Source = unknown> = [Entry] extends [Found<[], infer Value>]
  ? Value
  : [FirstStep<Entry>] extends [infer Used extends keyof Source]
    ? { -readonly [Field in Used]-?: Nest<Below<Entry, Field>, Source[Field] & {}> }
    : { [Field in FirstStep<Entry>]: Nest<Below<Entry, Field>> };

/** `Values`, in which only the `Needed` entries are required. */
export type Loosen<Entry, Needed, Values> = [Entry] extends [Found<[]>]
  ? Values
  : Simplify<
      {
        [Field in keyof Values as Extract<Field, FirstStep<Needed>>]: LoosenBelow<
          Entry,
          Needed,
          Values,
          Field
        >;
      } & {
        [Field in keyof Values as Exclude<Field, FirstStep<Needed>>]?:
          LoosenBelow<Entry, Needed, Values, Field> | null | undefined;
      }
    >;

export type LoosenBelow<Entry, Needed, Values, Field extends keyof Values> = Loosen<
  Below<Entry, Field>,
  Below<Needed, Field>,
  Values[Field]
>;
