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
type Malformed =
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

type IsZero<Text> = Text extends `${"0" | "."}${infer Rest}`
  ? IsZero<Rest>
  : Text extends "ms" | "s" | "m" | "h" | "d" | "w"
    ? true
    : false;

type Units = "ms, s, m, h, d or w";

type Problem<Ttl> = Ttl extends Duration
  ? Ttl extends Malformed
    ? `ttl ${Ttl} is not a duration: write digits, an optional fraction and a unit, as in 1.5h`
    : IsZero<Ttl> extends true
      ? "ttl must be more than zero: leave it out for a key that does not expire"
      : never
  : Ttl extends undefined
    ? never
    : Ttl extends number | `${number}`
      ? `ttl has no unit: write it as a string that ends in ${Units}, as in ${number extends Ttl ? 10 : Ttl}s`
      : string extends Ttl
        ? "ttl has the type string, so the compiler cannot check it: give it the type Duration"
        : `ttl is not a duration: write a number and one of the units ${Units}, as in 10m`;

/** `Ttl` if it is a duration, and otherwise a sentence. */
export type CheckTtl<Ttl> = Problem<Ttl> extends never ? Ttl : NoInfer<Problem<Ttl>>;
