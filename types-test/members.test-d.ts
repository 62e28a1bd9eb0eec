import { dynamicSchema, format, schema } from "keyschema";
import type { Key, KeyFormat, KeyOf, KeySchema, KeySchemaError, ParsedOf, ValuesOf } from "keyschema";
import { hash } from "keyschema/hash";
import { expectAssignable, expectNotAssignable, expectType } from "tsd";
import type { KeyValue, User } from "./support.js";

declare const user: User;
declare const text: string;
declare function argumentsOf<Args extends unknown[]>(action: (...args: Args) => unknown): Args;

const userKey = schema<User>()("user:<user_id>:<name>", { ttl: "10m", meta: 1 });
const idKey = schema<number>()("id:<id:sortable>");
const eventKey = schema("event:<org.id:int>:<org.team:lower>:<at:date>:<org.id:int>");
type UserKey = Key<"user:<user_id>:<name>">;

expectType<"user:<user_id>:<name>">(userKey.template);
expectType<readonly ["org.id", "org.team", "at"]>(eventKey.placeholders);
expectType<string>(userKey.fingerprint);

// build and safeBuild
expectType<UserKey[]>([user].map(userKey.build));
const result = userKey.safeBuild(user);
if (result.ok === true) expectType<UserKey>(result.key);
else expectType<KeySchemaError>(result.error);

// partial subtracts only what is certainly there
declare const draft: { userId?: number; name: string };
declare const nullable: { userId: number | null; name: string };
expectType<(rest: { name: string }) => UserKey>(userKey.partial({ userId: 1 }));
expectType<[{ userId: number; name: string }]>(argumentsOf(userKey.partial({})));
expectType<[{ userId: number }]>(argumentsOf(userKey.partial(draft))); // with strictNullChecks
expectType<[{ userId: number }]>(argumentsOf(userKey.partial(nullable))); // with strictNullChecks
expectType<[{ org: { team: string }; at: Date }]>(argumentsOf(eventKey.partial({ org: { id: 1 } })));
expectType<UserKey>(userKey.partial(user)());
expectType<KeyOf<typeof idKey>>(idKey.partial(1)());

// Formats
expectType<KeyFormat<[number, string], UserKey>>(userKey.toFormat());
expectType<[number, string, Date, number]>(argumentsOf(eventKey.toFormat().make));
expectType<[number]>(argumentsOf(idKey.toFormat().make));
expectType<[string]>(argumentsOf(userKey.toFormat().partial(1)));
expectType<[number, string]>(argumentsOf(userKey.toFormat().partial()));
expectType<UserKey>(userKey.toFormat().partial(1, "Alice")());
expectType<KeyFormat<[KeyValue, number | bigint, string]>>(format("pockets:%v:%d:%s"));
expectType<KeyFormat<[string]>>(format("%%d:%%%s%%"));
expectType<KeyFormat<[]>>(format("jobs"));
expectType<KeyFormat<[string, string]>>(format("%s%s", { escape: false }));
expectType<KeyFormat<KeyValue[]>>(format(text));
expectType<string[]>(format("a:%v").split());
expectType<boolean>(format("a:%v").isColonSeparated());
expectAssignable<KeyFormat[]>([format("a:%s"), format(text), userKey.toFormat()]);

// parse goes by the kinds, and not by the fields' types
expectType<{ user_id: string; name: string } | undefined>(userKey.parse(text));
expectType<{ id: number } | undefined>(idKey.parse(text));
expectType<{ org: { id: number; team: string }; at: Date }>({} as ParsedOf<typeof eventKey>);
expectAssignable<ValuesOf<typeof eventKey>>({} as ParsedOf<typeof eventKey>);
if (userKey.matches(text)) expectType<UserKey>(text);

// prefix, glob and range
type Range = { gte: string; lt: string | undefined };
expectType<string>(userKey.prefix());
expectType<string>(userKey.prefix({ userId: 1 }));
expectType<string>(eventKey.prefix({ org: { id: 1 } }));
expectType<string>(eventKey.prefix({ org: { id: 1, team: "a" } }));
expectType<string>(userKey.glob());
expectType<string>(userKey.glob({ name: "Alice" }));
expectType<string>(eventKey.glob({ org: { team: "a" } }));
expectType<string>(idKey.glob(1));
expectType<Range>(userKey.range());
expectType<Range>(userKey.range({ userId: 1 }));
expectType<Range>(eventKey.range({ org: { id: 1, team: "a" } }, { gte: new Date(), lt: new Date() }));
expectType<Range>(idKey.range({}, { gt: 1 }));
expectType<Range>(schema("log:<n:pad(4)>").range({}, { lte: 1 }));

// The brand
expectType<UserKey>({} as KeyOf<typeof userKey>);
expectAssignable<string>(userKey.build(user));
expectAssignable<Key>(userKey.build(user));
expectAssignable<UserKey>(userKey.withTtl("1s").build(user));
expectNotAssignable<UserKey>(idKey.build(1));
expectNotAssignable<UserKey>("user:1:Alice");
expectNotAssignable<UserKey>(dynamicSchema(text).build(user));

// A bare KeySchema is any schema, and cannot be given values
const all = [
  userKey,
  idKey,
  eventKey,
  schema("a"),
  dynamicSchema(text),
  schema("<a:hash>", { kinds: { hash } }),
];
expectAssignable<KeySchema[]>(all);
declare const some: KeySchema;
expectType<number | undefined>(some.ttlMs);
expectType<Record<string, unknown> | undefined>(some.parse(text));
expectType<string>(some.glob());
expectNotAssignable<ValuesOf<KeySchema>>(user);

// Generic helpers
function keysFor<Template extends string, Values>(of: KeySchema<Template, Values>, rows: Values[]) {
  return rows.map(of.build);
}
function ttlOf(of: KeySchema<string, never, number>) {
  return of.ttlSeconds;
}
function keyForUser<Template extends string>(of: KeySchema<Template, User>) {
  return of.build(user);
}
function keyForRow<Row extends User>(row: Row) {
  return userKey.build(row);
}
function build<Schema extends KeySchema>(of: Schema, values: ValuesOf<Schema>) {
  return of.build(values);
}
declare function read<Schema extends KeySchema>(of: Schema, key: KeyOf<Schema>): ParsedOf<Schema>;

expectType<UserKey[]>(keysFor(userKey, [user]));
expectType<number>(ttlOf(userKey));
expectNotAssignable<Parameters<typeof ttlOf>[0]>(idKey); // with strictNullChecks
expectType<UserKey>(keyForUser(userKey));
expectNotAssignable<KeySchema<string, User>>(eventKey);
expectType<UserKey>(keyForRow({ ...user, admin: true }));
expectAssignable<Key>(build(userKey, user));
expectType<{ id: number }>(read(idKey, idKey.build(1)));

// safeBuild takes what may lack a value
declare const lacking: { userId: number | null; name?: string };
userKey.safeBuild(lacking);
userKey.safeBuild({ userId: null, name: undefined });
idKey.safeBuild(lacking.userId);
eventKey.safeBuild({ org: null, at: new Date() });
eventKey.safeBuild({ org: { id: lacking.userId, team: "a" }, at: new Date() });
schema("jobs").safeBuild();
expectType<boolean[]>([user, lacking].map(userKey.safeBuild).map(({ ok }) => ok));
export const safely = <Template extends string, Values>(of: KeySchema<Template, Values>, values: Values) =>
  of.safeBuild(values);
export const safelyForRow = <Row extends User>(row: Row) => userKey.safeBuild(row);

// A selection compiles unless it throws for every value of its type
const ordersKey = schema("orders:<userId:int>:<id:sortable>");
declare const flag: boolean;
declare const anything: any;
declare const mayHaveMore: { userId: number; name?: string };
declare const mayHaveAll: { userId: number; id?: number };
declare const either: User | { userId: number; id?: never };
declare const spelledTwice: { userId: number; user_id: number };
declare const withMethod: { userId: number; save(): void };
declare const branded: { userId: number } & { __brand: "Owner" };
ordersKey.prefix(mayHaveMore);
ordersKey.prefix(mayHaveAll);
ordersKey.prefix(either);
ordersKey.prefix(spelledTwice);
ordersKey.prefix(withMethod);
ordersKey.prefix(branded);
ordersKey.prefix({ userId: 1 } as { userId: number } & { _brand: "Owner" });
ordersKey.prefix({ userId: 1 } as { userId: number } & { "~brand": "Owner" });
ordersKey.prefix(anything);
ordersKey.glob(mayHaveMore);
ordersKey.glob({} as Partial<{ userId: number; id: number }>);
ordersKey.range(flag ? { userId: 1 } : {});
ordersKey.range(flag ? { userId: 1 } : undefined);
ordersKey.range({ userId: 1, id: 2 });
idKey.range({}, flag ? { gt: 1 } : undefined);
idKey.range({}, anything);
schema("{<tenant>}:<id>").prefix();
schema(flag ? "<id>" : "user:<id>").prefix();
dynamicSchema(text).glob(new Map([["id", 1]]));
dynamicSchema(text).prefix({} as object);
dynamicSchema(text).prefix({} as Record<string, unknown>);
export const forwardPrefix = (...args: Parameters<typeof ordersKey.prefix>) => ordersKey.prefix(...args);
export const ofOwner = <Owner extends { userId: number }>(owner: Owner) => [
  ordersKey.prefix(owner),
  ordersKey.glob(owner),
  ordersKey.range(owner),
];
export const ofId = <Id extends number>(userId: Id) => ordersKey.prefix({ userId });
export const within = <Limits extends { gte: number }>(limits: Limits) => idKey.range({}, limits);
export const ofAny = <Template extends string, Values>(of: KeySchema<Template, Values>) => [
  of.prefix(),
  of.glob(),
  of.range(),
];
expectType<string[]>([{ userId: 1 }].map((owner) => ordersKey.prefix(owner)));
expectAssignable<(owner: { userId: number }) => string>(ordersKey.prefix);
expectAssignable<() => string>(ordersKey.prefix);
expectAssignable<(owner?: { userId: number }, bounds?: { gte: number }) => Range>(ordersKey.range);
export const forwardRange = (...args: [owner?: { userId: number }]) => ordersKey.range(...args);
expectAssignable<Pick<KeySchema, "prefix" | "safeBuild">>(ordersKey);
[ordersKey, userKey, idKey].map((each) => [each.prefix(), each.glob(), each.range()]);
