// Routers and template engines write a placeholder as `/:id`, `[id]` or `{{id}}`. Here those are literal
// text, so a template with nothing else would give every value the same key.
import type { Found, Lookup } from "./field-lookup.js";
import type { FirstWord, UpTo } from "./text.js";

export type NamesField<Name, Source, Fields> = Name extends ""
  ? false
  : Lookup<Source, Name, "", Fields> extends Found<unknown, infer Value>
    ? [Value] extends [(...args: never) => unknown]
      ? 0 extends 1 & Value
        ? true
        : false
      : true
    : false;

export type Trimmed<Text> = Text extends ` ${infer Rest}` | `${infer Rest} ` ? Trimmed<Rest> : Text;

/** Puts angle brackets round each field's name that stands between `Open` and `Close`. */
export type Rebracket<
  Rest extends string,
  Open extends string,
  Close extends string,
  Source,
  Fields,
  Done extends string = "",
  Count extends 0[] = [],
> = [Count["length"], Rest] extends [infer Rounds, `${infer Before}${Open}${infer Body}${Close}${infer Next}`]
  ? Rounds extends 100
    ? `${Done}${Rest}`
    : Rebracket<
        Next,
        Open,
        Close,
        Source,
        Fields,
        NamesField<Trimmed<Body>, Source, Fields> extends true
          ? `${Done}${Before}<${Trimmed<Body>}>`
          : `${Done}${Before}${Open}${Body}${Close}`,
        [...Count, 0]
      >
  : `${Done}${Rest}`;

/** The same for a route's parameters. A colon that follows no slash is a separator, as in `users:count`. */
export type Reroute<Rest extends string, Source, Fields, Done extends string = "", Count extends 0[] = []> = [
  Count["length"],
  Rest,
] extends [infer Rounds, `${infer Before}/:${infer Tail}`]
  ? Rounds extends 100
    ? `${Done}${Rest}`
    : UpTo<UpTo<UpTo<FirstWord<Tail>, ".">, "?">, "-"> extends infer Name extends string
      ? [NamesField<Name, Source, Fields>, Tail] extends [true, `${Name}${infer Next}`]
        ? Reroute<Next, Source, Fields, `${Done}${Before}/<${Name}>`, [...Count, 0]>
        : Reroute<Tail, Source, Fields, `${Done}${Before}/:`, [...Count, 0]>
      : never
  : `${Done}${Rest}`;

/** The start of the template counts as a slash. */
export type Respelled<Template extends string, Source, Fields> =
  Reroute<`/${Template}`, Source, Fields> extends `/${infer Routed}`
    ? Rebracket<Routed, "[", "]", Source, Fields> extends infer Bracketed extends string
      ? Rebracket<Bracketed, "{{", "}}", Source, Fields>
      : never
    : never;

/** A sentence, or `never`. A type with an index signature has every name, which tells nothing. */
export type ForeignSpelling<Template extends string, Source, Fields> = string extends keyof Source
  ? never
  : Respelled<Template, Source, Fields> extends infer Right extends string
    ? Right extends Template
      ? never
      : `the template has no placeholder, so every value would get the same key: write ${Right}`
    : never;
