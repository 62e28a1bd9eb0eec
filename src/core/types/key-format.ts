export type Starts<Args extends unknown[], Found extends unknown[] = []> = Args extends [
  ...infer Shorter,
  unknown,
]
  ? Starts<Shorter, Found | Args>
  : Found | Args;

export type After<Args extends unknown[], First extends unknown[]> = number extends
  Args["length"] | First["length"]
  ? Args[number][]
  : Args extends [...{ [Index in keyof First]: unknown }, ...infer Rest]
    ? Rest
    : never;

/**
 * Builds keys from positional arguments. It comes from `format` or from a schema's `toFormat`.
 *
 * @example
 * ```ts
 * import { format, type KeyFormat } from "keyschema";
 *
 * const pocket: KeyFormat<[string, number]> = format("pockets:%s:%d");
 * pocket.partial("ada")(7); // "pockets:ada:7"
 * ```
 */
export interface KeyFormat<
  /** @ts-ignore Declared, so that a bare `KeyFormat` accepts every format. */
  in Args extends unknown[] = never,
  out Result extends string = string,
> {
  /** The key, from one argument for each occurrence of a placeholder. */
  readonly make: (...args: Args) => Result;
  /** Checks and writes the first arguments once, and returns a function of the rest. */
  readonly partial: <First extends Starts<Args>>(...first: First) => (...rest: After<Args, First>) => Result;
  /** The format's text, such as `"user:%v:%v"`. */
  readonly toString: () => string;
  /** That text, cut at each colon. */
  readonly split: () => string[];
  /** Whether each placeholder directly follows a colon. */
  readonly isColonSeparated: () => boolean;
}
