import type { Refusal } from "./refusal.js";
import type { Holding } from "./text.js";

/**
 * A length of time: a number and a unit.
 *
 * @example
 * ```ts
 * import type { Duration } from "keyschema";
 *
 * const ttls: Duration[] = ["250ms", "10m", "1.5h", "2w"];
 * ```
 */
export type Duration = `${number}${"ms" | "s" | "m" | "h" | "d" | "w"}`;

/** What `${number}` lets through and the run time does not. */
export type Malformed =
  | Holding<
      | "-"
      | "+"
      | " "
      | "\t"
      | "\n"
      | "e"
      | "E"
      | "x"
      | "X"
      | "b"
      | "B"
      | "o"
      | "O"
      | `.${"m" | "s" | "h" | "d" | "w"}`
    >
  | `.${string}`;

export type IsZero<Text> = Text extends `${"0" | "."}${infer Rest}`
  ? IsZero<Rest>
  : Text extends Unit
    ? true
    : false;

export type Unit = "ms" | "s" | "m" | "h" | "d" | "w";
export type Units = "ms, s, m, h, d or w";

export type TtlProblem<Ttl> = Ttl extends undefined
  ? never
  : Ttl extends Duration
    ? Ttl extends Malformed
      ? `ttl ${Ttl} is not a duration: write digits, an optional fraction and a unit, as in 1.5h`
      : IsZero<Ttl> extends true
        ? "ttl must be more than zero: leave it out for a key that does not expire"
        : never
    : Ttl extends number | `${number}`
      ? `ttl has no unit: write it as a string that ends in ${Units}, as in ${number extends Ttl ? 10 : Ttl}s`
      : string extends Ttl
        ? "ttl has the type string, so the compiler cannot check it: give it the type Duration"
        : `ttl is not a duration: write a number and one of the units ${Units}, as in 10m`;

/** What the editor offers for a number with no unit, or for no text yet. */
export type WithUnits<Ttl> = Ttl extends ""
  ? `1${Unit}`
  : Ttl extends `${number}`
    ? Valid<`${Ttl}${Unit}`>
    : never;

export type Valid<Ttl> = Ttl extends unknown ? ([TtlProblem<Ttl>] extends [never] ? Ttl : never) : never;

/** `Ttl` if it is a duration, and otherwise a sentence. */
export type CheckTtl<Ttl> =
  TtlProblem<Ttl> extends never ? Ttl : NoInfer<Refusal<TtlProblem<Ttl>> | WithUnits<Ttl>>;

/** Any value, so that a wrong one gets a sentence. `Duration` keeps the literals in `a ? "1m" : "1h"` narrow. */
export type AnyTtl = Duration | {} | null | undefined;
