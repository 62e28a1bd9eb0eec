// The types of `dynamicSchema`. Its first type argument is an object type of the user's, or the TTL's type.
import type { AnyKinds } from "../kinds/custom.js";
import type { AnyFields, SchemaOptions, TtlMs } from "./declare.js";
import type { CheckTtl, Duration } from "./duration.js";
import type { KeyValue } from "./kinds.js";
import type { IfCertain } from "./refusal.js";
import type { IsUntyped } from "./untyped.js";

/** `[the object type]`, or `[]` for a TTL, a bare value and a type that says nothing. */
export type SourceIn<First> =
  IsUntyped<First> extends true
    ? []
    : [First & {}] extends [KeyValue]
      ? []
      : [keyof (First & {})] extends [never]
        ? []
        : [First & {}];

/** Without the template, the compiler cannot tell which fields are needed, nor what their kinds take. */
export type SomeFields<Source> = { readonly [Field in keyof Source]?: unknown };

export type DynamicValues<First> =
  | IfCertain<
      SourceIn<First>,
      SomeFields<SourceIn<First>[0]> | ReadonlyMap<unknown, unknown> | { keyVars(): unknown },
      object
    >
  | KeyValue
  | void;

/** With one type argument given the compiler infers no other, so it cannot see whether there is a TTL. */
export type DynamicTtlMs<First> = SourceIn<First> extends [] ? TtlMs<First> : number | undefined;

export interface DynamicOptions<First, Meta> extends Pick<
  SchemaOptions<string, unknown, AnyFields, AnyKinds, never, boolean, undefined, Meta, unknown>,
  "meta" | "kinds" | "escape"
> {
  /** How long an entry lives, such as `"10m"`. */
  ttl?: SourceIn<First> extends [] ? CheckTtl<First> : Duration;
  /** The field for each placeholder whose name does not lead to it. */
  fields?: AnyFields;
  /** Values for the fields that `build` is not given, such as `{ locale: "en" }`. */
  defaults?: IfCertain<SourceIn<First>, NoInfer<SomeFields<SourceIn<First>[0]>>, object>;
}
