import type { Simplify } from "type-fest";
import type { AnyKinds, Kind } from "../kinds/custom.js";
import type { DefaultsOption, WithDefaults } from "./defaults.js";
import type { AnyTtl, CheckTtl } from "./duration.js";
import type { FieldsOf } from "./field-lookup.js";
import type { TaggedFields } from "./key-field.js";
import type { KeySchema } from "./key-schema.js";
import type { Refusal } from "./refusal.js";
import type { TokensOf } from "./template.js";
import type {
  AnySettings,
  Check,
  CheckedTemplate,
  CheckedValues,
  Expected,
  NoSettings,
  Settings,
  ValuesIn,
} from "./verdict.js";

export type AnyFields = Readonly<Record<string, string>>;

/** What the editor offers in the `fields` option: the placeholders' names, and the fields for them. */
export type FieldHints<Template, Source> = Template extends unknown
  ? { readonly [Name in TokensOf<Template>[number]["name"]]?: FieldsOf<Source & {}> }
  : never;

/** The variance is declared, since to work it out the compiler would read a template that it does not know. */
export interface SchemaOptions<
  in out Template extends string,
  in out Source,
  in out Fields,
  in out Kinds,
  in out KindName extends string,
  in out Escape,
  in out Ttl,
  in out Meta,
  in out Defaults,
  in out Aliases = Fields,
> {
  /** How long an entry lives, such as `"10m"`. */
  ttl?: CheckTtl<Ttl>;
  /** Any value of yours, kept as the schema's `meta`. */
  meta?: Meta;
  /** The field for each placeholder whose name does not lead to it. */
  fields?: Fields | NoInfer<FieldHints<Template, Source>>;
  /** Values for the fields that `build` is not given, such as `{ locale: "en" }`. */
  defaults?: DefaultsOption<Defaults, Template, Source, Settings<Aliases, Kinds, KindName, Escape>>;
  /** Kinds of your own, by the name that the template uses. */
  kinds?: Kinds & Record<KindName, Kind<never, unknown>>;
  /** `false` writes values as they are, for keys that already exist. Collisions are then yours to prevent. */
  escape?: Escape;
}

/**
 * Adds nothing to the options. The compiler drops `undefined` from what it infers for an optional
 * property, so this has it infer these two as if they were required.
 */
export type KeepUndefined<Ttl, Defaults> = [Ttl] extends [unknown] ? never : { ttl: Ttl; defaults: Defaults };

export type TtlMs<Ttl> = Ttl extends undefined ? undefined : number;

/**
 * What `schema<Source>()` returns. It has a name so that a module can export one.
 *
 * @example
 * ```ts
 * import { schema, type SchemaDeclarer } from "keyschema";
 *
 * const forUser: SchemaDeclarer<{ id: number }> = schema();
 * forUser("user:<id>").build({ id: 7 }); // "user:7"
 * ```
 */
export interface SchemaDeclarer<Source> {
  // Without options the compiler has one type parameter to infer instead of eight.
  <const Template extends string>(
    template: CheckedTemplate<Template, Source, NoSettings>,
  ): KeySchema<Template, CheckedValues<Template, Source, NoSettings>, undefined, undefined>;

  <
    const Template extends string,
    const Fields extends AnyFields = {},
    Kinds extends AnyKinds = {},
    KindName extends string = never,
    Escape extends boolean = true,
    const Ttl extends AnyTtl = undefined,
    Meta = undefined,
    Defaults = unknown,
  >(
    template: CheckedTemplate<Template, Source, Settings<Fields, Kinds, KindName, Escape>>,
    options:
      | SchemaOptions<Template, Source, Fields, Kinds, KindName, Escape, Ttl, Meta, Defaults>
      | KeepUndefined<Ttl, Defaults>
      | undefined,
  ): KeySchema<
    Template,
    WithDefaults<
      Defaults,
      Template,
      CheckedValues<Template, Source, Settings<Fields, Kinds, KindName, Escape>>,
      Fields
    >,
    TtlMs<Ttl>,
    Meta,
    Kinds,
    Fields
  >;
}

export type WithTags<Source, Fields> = Simplify<Omit<TaggedFields<Source>, keyof Fields> & Fields>;

/**
 * What `schema(Class)` returns. It has a name so that a module can export one.
 *
 * @example
 * ```ts
 * import { schema, type ClassSchemaDeclarer } from "keyschema";
 *
 * class User {
 *   id = 7;
 * }
 * const forUser: ClassSchemaDeclarer<User> = schema(User);
 * forUser("user:<id>").build(new User()); // "user:7"
 * ```
 */
export interface ClassSchemaDeclarer<Source> {
  <
    const Template extends string,
    const Fields extends AnyFields = {},
    Kinds extends AnyKinds = {},
    KindName extends string = never,
    Escape extends boolean = true,
    const Ttl extends AnyTtl = undefined,
    Meta = undefined,
    Defaults = unknown,
  >(
    template: CheckedTemplate<Template, Source, Settings<WithTags<Source, Fields>, Kinds, KindName, Escape>>,
    options?:
      | SchemaOptions<
          Template,
          Source,
          Fields,
          Kinds,
          KindName,
          Escape,
          Ttl,
          Meta,
          Defaults,
          WithTags<Source, Fields>
        >
      | KeepUndefined<Ttl, Defaults>,
  ): KeySchema<
    Template,
    WithDefaults<
      Defaults,
      Template,
      CheckedValues<Template, Source, Settings<WithTags<Source, Fields>, Kinds, KindName, Escape>>,
      WithTags<Source, Fields>
    >,
    TtlMs<Ttl>,
    Meta,
    Kinds,
    WithTags<Source, Fields>
  >;
}

/** Not a construct signature, which a private constructor would fail. */
// eslint-disable-next-line @typescript-eslint/no-unsafe-function-type
export type AnyClass = Function;

export type InstanceOf<Class> = Class extends abstract new (...args: never) => infer Instance
  ? Instance
  : Class extends { prototype: infer Instance }
    ? Instance
    : never;

export type CheckedSubject<Subject, Given extends AnySettings> = Subject extends string
  ? Expected<Subject, Check<Subject, unknown, Given>, Given>
  : Subject extends AnyClass
    ? Subject
    : Refusal<"schema takes a template or a class; with a type argument, add () before the template: schema<Type>()(template)">;

export type OptionsFor<Subject, Options> = Subject extends AnyClass
  ? Refusal<"the template and options go in a second call: schema(TheClass)(template, options)">
  : Options;

export type Declared<Subject, Given extends AnySettings, Ttl, Meta, Defaults> = Subject extends string
  ? KeySchema<
      Subject,
      WithDefaults<Defaults, Subject, ValuesIn<Check<Subject, unknown, Given>>, Given["fields"]>,
      TtlMs<Ttl>,
      Meta,
      Given["kinds"],
      Given["fields"]
    >
  : Subject extends AnyClass
    ? ClassSchemaDeclarer<InstanceOf<Subject>>
    : KeySchema<string, unknown>;
