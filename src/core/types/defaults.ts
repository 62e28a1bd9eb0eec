// The `defaults` option, and what it does to the argument of `build`.
import type { KeyValue } from "./kinds.js";
import type { Entries, IsLoose, Subset, Unbound, WithNeeded } from "./members.js";
import type { Capture, Refusal } from "./refusal.js";
import type { TokensOf } from "./template.js";
import type { AnySettings, CheckedValues } from "./verdict.js";

export type Defaultable<Template, Values, Fields> = [Values] extends [KeyValue]
  ? Refusal<"defaults names fields, and a bare value has none: declare an object type">
  : Subset<Template, Values, Fields>;

export type DefaultsOption<Defaults, Template extends string, Source, Given extends AnySettings> = Capture<
  Defaults,
  NoInfer<Defaultable<Template, CheckedValues<Template, Source, Given>, Given["fields"]>>
>;

/** `Values`, with each field optional that certainly has a default. */
export type WithDefaults<Defaults, Template, Values, Fields> = keyof Defaults extends never
  ? Values
  : IsLoose<Template, Values> extends true
    ? Values
    : TokensOf<Template> extends []
      ? Values
      : WithNeeded<
          Entries<Template, Values, Fields>,
          Unbound<Entries<Template, Values, Fields>, Defaults>,
          Values
        >;
