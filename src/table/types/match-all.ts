// The signature of `matchAll`.
import type { IsUnion, UnionToIntersection } from "type-fest";
import type { List } from "../../core/internal.js";
import type { AnyKeys, Flat, Uses } from "./keys.js";
import type { Matches, PageOptions } from "./match.js";
import type { BoundEntity } from "./public.js";

export type PkOf<Bound> = Bound extends BoundEntity<unknown, infer Keys extends AnyKeys> ? Keys["pk"] : never;
export type KeysIn<Bound> = Bound extends BoundEntity<unknown, infer Keys extends AnyKeys> ? Keys : never;
export type ItemOf<Bound> = Bound extends BoundEntity<infer Item> ? Item : never;
export type PkUses<Bound> = Bound extends unknown ? Uses<ItemOf<Bound>, PkOf<Bound>, KeysIn<Bound>> : never;

export type EachPk<Entities, Name = keyof Entities> = Name extends keyof Entities & string
  ? `${Name} has ${PkOf<Entities[Name]>}`
  : never;

export type MatchAllEntities<Entities> = [keyof Entities] extends [never]
  ? "matchAll needs at least one entity, as in { authors, articles }"
  : true extends IsUnion<PkOf<Entities[keyof Entities]>>
    ? `one query reads one partition, so the entities must share a pk template: ${List<EachPk<Entities>>}`
    : Entities;

export type MatchAllFields<Entities> = Flat<UnionToIntersection<PkUses<Entities[keyof Entities]>>>;

export type NamedItem<Entities, Name = keyof Entities> = Name extends keyof Entities
  ? { name: Name; item: ItemOf<Entities[Name]> }
  : never;

export type MatchAll = <Entities extends { [Name in keyof Entities]: BoundEntity }>(
  entities: MatchAllEntities<Entities>,
  fields: MatchAllFields<Entities>,
  options?: PageOptions,
) => Matches<NamedItem<Entities>>;
