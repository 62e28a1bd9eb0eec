// Guesses the field that a wrong name was meant to be.
import type { IsUnion } from "type-fest";
import type { Fold } from "./text.js";

/** Whether one character is added, dropped or changed, or two neighbours are swapped. */
export type IsOneSlipApart<A, B> = [A, B] extends [`${infer A1}${infer RestA}`, `${infer B1}${infer RestB}`]
  ? A1 extends B1
    ? IsOneSlipApart<RestA, RestB>
    : RestA extends B | RestB
      ? true
      : RestB extends A
        ? true
        : RestA extends `${B1}${infer Tail}`
          ? RestB extends `${A1}${Tail}`
            ? true
            : false
          : false
  : `${A & string}${B & string}` extends `${string}${infer More}`
    ? More extends ""
      ? true
      : false
    : false;

export type Slips<Field, Folded> = Field extends string
  ? IsOneSlipApart<Fold<Field>, Folded> extends true
    ? Field
    : never
  : never;

export type Overlaps<Field, Folded extends string> = Field extends string
  ? Folded extends `${Fold<Field>}${string}`
    ? Field
    : Fold<Field> extends `${Folded}${string}` | `${string}${Folded}`
      ? Field
      : never
  : never;

export type Perhaps<Near, Otherwise> = [Near] extends [never]
  ? Otherwise
  : IsUnion<Near> extends true
    ? Otherwise
    : `correct it, perhaps to ${Near & string},`;

/** Advice for the name `Folded`, which names a field where only one of `Names` is close to it. */
export type Correction<Names, Folded extends string> = Perhaps<
  Slips<Names, Folded>,
  Perhaps<Overlaps<Names, Folded>, "correct it">
>;
