import type { Simplify } from "type-fest";
import type { FullCheck } from "./check.js";
import type { CheckTtl } from "./duration.js";
import type { TaggedFields } from "./key-field.js";
import type { KeySchema } from "./key-schema.js";
import type { AnyKinds, KeyValue, Kind } from "./kinds.js";
import type { QuickCheck } from "./quick.js";

type AnyFields = Readonly<Record<string, string>>;

interface SchemaOptions<Fields, Kinds, KindName extends string, Escape, Ttl, Meta> {
  /** How long an entry lives, such as `"10m"`. */
  ttl?: CheckTtl<Ttl>;
  /** Any value of yours, kept as the schema's `meta`. */
  meta?: Meta;
  /** The field for each placeholder whose name does not lead to it. */
  fields?: Fields;
  /** Kinds of your own, by the name that the template uses. */
  kinds?: Kinds & Record<KindName, Kind<never, unknown>>;
  /** `false` writes values as they are, for keys that already exist. Collisions are then yours to prevent. */
  escape?: Escape;
}

/** The argument of `build` in a tuple, or a sentence. */
type Check<Template extends string, Source, Fields, Kinds, KindName, Escape> = (
  [keyof Fields | KindName] extends [never] ? QuickCheck<Template, Source> : 0
) extends infer Quick extends [unknown]
  ? Quick
  : FullCheck<
      Template,
      { source: NonNullableSource<Source>; fields: Fields; kinds: Kinds; kindName: KindName; escape: Escape }
    >;

type NonNullableSource<Source> = unknown extends Source ? unknown : NonNullable<Source>;

/** A sentence becomes the type that the argument should have had, so the compiler prints it. */
type Expected<Argument, Result> = [Result] extends [[unknown]] ? Argument : Extract<Result, string>;

/** After a mistake any values pass, so that the compiler reports it only once. */
type ValuesIn<Result> = Result extends [infer Values] ? Values : unknown;

type TtlMs<Ttl> = Ttl extends undefined ? undefined : number;

// The declarers are interfaces: declaration emit would try to write an alias out in full, without end.
interface Declare<Source> {
  <
    const Template extends string,
    const Fields extends AnyFields = {},
    Kinds extends AnyKinds = {},
    KindName extends string = never,
    Escape extends boolean = true,
    const Ttl = undefined,
    Meta = undefined,
  >(
    template: Expected<Template, Check<Template, Source, Fields, Kinds, KindName, Escape>>,
    options?: SchemaOptions<Fields, Kinds, KindName, Escape, Ttl, Meta>,
  ): KeySchema<
    Template,
    ValuesIn<Check<Template, Source, Fields, Kinds, KindName, Escape>>,
    TtlMs<Ttl>,
    Meta,
    Kinds,
    Fields
  >;
}

type WithTags<Source, Fields> = Simplify<Omit<TaggedFields<Source>, keyof Fields> & Fields>;

interface DeclareForClass<Source> {
  <
    const Template extends string,
    const Fields extends AnyFields = {},
    Kinds extends AnyKinds = {},
    KindName extends string = never,
    Escape extends boolean = true,
    const Ttl = undefined,
    Meta = undefined,
  >(
    template: Expected<Template, Check<Template, Source, WithTags<Source, Fields>, Kinds, KindName, Escape>>,
    options?: SchemaOptions<Fields, Kinds, KindName, Escape, Ttl, Meta>,
  ): KeySchema<
    Template,
    ValuesIn<Check<Template, Source, WithTags<Source, Fields>, Kinds, KindName, Escape>>,
    TtlMs<Ttl>,
    Meta,
    Kinds,
    WithTags<Source, Fields>
  >;
}

/** Not a construct signature, which a private constructor would fail. */
// eslint-disable-next-line @typescript-eslint/no-unsafe-function-type
type AnyClass = Function;

type InstanceOf<Class> = Class extends abstract new (...args: never) => infer Instance
  ? Instance
  : Class extends { prototype: infer Instance }
    ? Instance
    : never;

export interface SchemaFunction {
  /** Checks the template that follows against `Source`: an object type, or the type of one bare value. */
  <Source>(): Declare<Source>;

  /** Infers the fields from a template, or takes a class and checks the template that follows against it. */
  <
    const Subject,
    const Fields extends AnyFields = {},
    Kinds extends AnyKinds = {},
    KindName extends string = never,
    Escape extends boolean = true,
    const Ttl = undefined,
    Meta = undefined,
  >(
    templateOrClass: Subject extends string
      ? Expected<Subject, Check<Subject, unknown, Fields, Kinds, KindName, Escape>>
      : Subject extends AnyClass
        ? Subject
        : "schema takes a template or a class; with a type argument, add () before the template: schema<Type>()(template)",
    options?: Subject extends AnyClass
      ? "the template and options go in a second call: schema(TheClass)(template, options)"
      : SchemaOptions<Fields, Kinds, KindName, Escape, Ttl, Meta>,
  ): Subject extends string
    ? KeySchema<
        Subject,
        ValuesIn<Check<Subject, unknown, Fields, Kinds, KindName, Escape>>,
        TtlMs<Ttl>,
        Meta,
        Kinds,
        Fields
      >
    : Subject extends AnyClass
      ? DeclareForClass<InstanceOf<Subject>>
      : KeySchema<string, unknown>;
}

export type DynamicSchemaFunction = <const Ttl = undefined, Meta = undefined>(
  template: string,
  options?: SchemaOptions<AnyFields, AnyKinds, never, boolean, Ttl, Meta>,
) => KeySchema<string, object | KeyValue | void, TtlMs<Ttl>, Meta>;
