import { beforeAll, describe, expect, test } from "vitest";
import { type Compilation, compile, compilers } from "../../support/compile.js";

const preamble = `
import { dynamicSchema, format, keyField, keyspace, schema, type Key, type KeyField, type KeyOf } from "keyschema";
interface User { userId: number; name: string; email: string }
interface Post { id: number; tags: string[]; author: { id: number }; state: "draft" | "live"; at: Date; render(): string }
class Product { @keyField("product_id") id!: KeyField<number, "product_id">; name!: string }
declare const text: string;
declare const row: { userId: number; name?: string; email: string | null };
import { createStore } from "keyschema/store";
const money = { write: (amount: { cents: number }) => String(amount.cents) };
const userKey = schema<User>()("user:<user_id>:<name>");
const ages = createStore().collection(userKey).of<number>();
declare const user: User;
const ordersKey = schema("orders:<userId:int>:<id:sortable>");
const idKey = schema<number>()("id:<id>");
const orderKey = schema("order:<shop>:<id:pad(6)>:<state:open|closed>");
`;

/** One line of source, then every piece of text that its one error must hold. */
type Mistake = [source: string, ...says: (string | RegExp)[]];

// The compilers list a type's fields in different orders.
const userFields = /the fields are (?=[^`]*userId)(?=[^`]*name)(?=[^`]*email)\w+, \w+, \w+\$\{string\}`/;
const noField = "the argument names no field, so the call would throw: give one, or pass no argument";
const strays = "the argument has properties that name no placeholder, so the call would throw";
const noParentheses = "with a type argument, add () before the template: schema<Type>()(template)";
const unreadable = /the template's type is string, so the compiler cannot read it: .* or use dynamicSchema/;

// prettier-ignore
const decorators: Mistake[] = [
  [`class A { @keyField("sku") id!: KeyField<number, "product_id"> }`, "@keyField says sku but the KeyField type says product_id: give both the same name"],
  [`class B { @keyField("sku") id?: KeyField<string | null, "code"> }`, "@keyField says sku but the KeyField type says code"],
  [`class C { @keyField("sku") get id(): KeyField<number, "code"> { return 1 } }`, "@keyField says sku but the KeyField type says code"],
];

// prettier-ignore
const mistakes: Mistake[] = [
  // Declaring
  [`schema<User>("user:<user_id>").build({ userId: 1 })`, noParentheses],
  [`schema<User>("user:<user_id>", { ttl: "10m" })`, noParentheses],
  [`schema<number>("user:<id>").build(1)`, noParentheses],
  [`schema<boolean>("flag:<on>")`, noParentheses],
  [`schema<Date>("day:<at:date>")`, noParentheses],
  [`schema<string>("user:<id>").build("a")`, "schema<Type>()"],
  [`schema<string & { brand: "id" }>("user:<id>")`, "schema<Type>()"],
  [`schema<Product>("product:<name>")`, noParentheses],
  [`schema(Product, "product:<product_id>")`, "the template and options go in a second call: schema(TheClass)(template, options)"],
  [`schema(row)`, "schema takes a template or a class"],
  [`schema<User>()(text).build({ userId: 1 })`, unreadable],
  [`schema(text)`, unreadable],
  ["schema(`${text}:<id>`)", unreadable],
  ["schema<User>()(`${text}:<name>`)", unreadable],
  ["schema(`v${row.userId}:<id>`)", unreadable],
  [`schema(text + ":<id>")`, unreadable],
  [`schema<User>()(text ? "a:<name>" : "b:<nme>")`, "<nme> names no field"],
  [`schema<User>()(text ? "a:{name}" : "b:{email}").build({ name: "" })`, "Property 'email' is missing"],
  [`schema("")`, "the template is empty"],
  [`schema<typeof Product>()("product:<id>")`, "<id> names no field, as the type is a class or a function: drop typeof"],

  // Collections
  [`ages.get({ userId: 1 })`, "Property 'name' is missing"],
  [`ages.set({ userId: 1, name: "" }, "7")`, "Argument of type 'string' is not assignable to parameter of type 'number'"],
  [`ages.clear({ usrId: 1 })`, "'usrId' does not exist"],
  [`ages.set({ userId: 1, name: "" }, 7, { ttl: 60 })`, "Type 'number' is not assignable to type"],

  // Keyspaces
  [`keyspace({ userKey }, { prefix: "<env>:" })`, "a prefix is literal text, which cannot hold < or >"],
  [`keyspace({ userKey, idKey }, { allow: [["userKey", "idKy"]] })`, `Type '"idKy"' is not assignable`],
  [`keyspace({ user: "user:<id>" })`, "Type 'string' is not assignable to type 'KeySchema"],

  // From placeholder to field
  [`schema<User>()("user:<user_idd>").build({ userId: 1 })`, "<user_idd> names no field: correct it, perhaps to userId, or map it with the fields option", userFields],
  [`schema<User>()("user:{nme}")`, "{nme} names no field: correct it, perhaps to name, or map it with the fields option", userFields],
  [`schema<User>()("user:<usrId>")`, "<usrId> names no field: correct it, perhaps to userId,"],
  [`schema<User>()("user:<emial>")`, "<emial> names no field: correct it, perhaps to email,"],
  [`schema<User>()("user:<namr>")`, "<namr> names no field: correct it, perhaps to name,"],
  [`schema<User>()("user:<usser_id>")`, "<usser_id> names no field: correct it, perhaps to userId,"],
  [`schema<{ tag: 1; tags: 1; tab: 1 }>()("user:<tagz>")`, "<tagz> names no field: correct it, perhaps to tag,"],
  [`schema<User>()("user:<phone>")`, "<phone> names no field: correct it or map"],
  [`schema<User>()("user:<>")`, "<> has no name: use letters, digits, _ and $, not starting with a digit"],
  [`schema<User>()("user:<id>")`, "<id> names no field: correct it, perhaps to userId,", userFields],
  [`schema<User>()("user:<nme>:<emial>", { ttl: "1h" }).partial({ name: "" })({})`, "<nme> names no field"],
  [`schema<User>()("user:<nme>").toFormat().make("")`, "<nme> names no field"],
  [`schema<User>()("user:<nme>:<email>").prefix({ name: "" })`, "<nme> names no field"],
  [`schema<Partial<User>>()("user:<nme>")`, "<nme> names no field"],
  [`schema<{}>()("user:<id>")`, "<id> names no field", "the type has no fields"],
  [`schema<User[]>()("user:<name>")`, "<name> needs an object with fields, but the type is an array: pass the type of one element"],
  [`schema<User[]>()("users:<length>")`, "the type is an array"],
  [`schema<Promise<User>>()("user:<name>")`, "<name> names no field, as the type is a promise: wrap it in Awaited"],
  [`schema<Post>()("post:<tags>")`, "<tags> can be an array, which cannot be part of a key", "add a kind such as hash, list or stringable from keyschema/kinds"],
  [`schema<Post>()("post:<author>")`, "<author> can be an object, which cannot be part of a key"],
  [`schema<Post>()("post:<render>")`, "<render> can be a function, which cannot be part of a key"],
  [`schema<{ id: string | string[] }>()("post:<id>")`, "<id> can be an array"],
  [`schema<{ id: symbol }>()("post:<id>")`, "<id> can be a symbol"],
  [`schema<Record<string, unknown>>()("post:<id>")`, "<id> can be a value of unknown shape"],
  [`schema<{ id: null }>()("post:<id>")`, "<id> names a field that never has a value"],
  [`schema<{ id: 1 } | { id: 2; slug: string }>()("post:<slug>")`, "<slug> is in only some members of the union: narrow the type"],
  [`schema<Post>()("post:<author.idd>")`, "<author.idd> names no field of author: correct it, perhaps to id,"],
  [`schema<Post>()("post:<at.year>")`, "<at.year> reads a field of at, which is not an object with fields"],
  [`schema<Post>()("post:<tags.length>")`, "<tags.length> reads a field of tags, which is not an object with fields"],
  [`schema<{ userID: 1; USERID: 2 }>()("user:<user_id>")`, /<user_id> could be any of (userID, USERID|USERID, userID): write the exact name/],
  [`schema<User>()("user:<id>", { fields: { id: "userid" } })`, "the fields option maps <id> to userid, which is not a field", userFields],
  [`schema<User>()("user:<id>", { fields: { userId: "id" } })`, "<id> names no field"],
  [`schema<User>()("user:<id>", { fields: { id: text } })`, "the field for <id> has the type string", "as const"],
  [`schema<Product>()("product:<product_id>")`, "<product_id> is a KeyField name, and schema<Type>() cannot read decorators: write schema(TheClass)(...), or pass fields: { product_id: 'id' }"],
  [`schema<{ productId: KeyField<number, "product_id"> }>()("product:<product_id>")`, "<product_id> is a KeyField name"],
  [`schema(Product)("product:<product_idd>")`, "<product_idd> names no field: correct it, perhaps to product_id,"],
  [`schema<number>()("user:<org>:<id>")`, "a bare value fills one placeholder, and <id> is a second: declare an object type"],
  [`schema<string>()("user:<id>:<length>")`, "a bare value fills one placeholder"],
  [`schema<number>()("users")`, "the template has no placeholder for the bare value"],

  // Placeholders as other libraries spell them
  [`schema<User>()("user/:userId")`, "the template has no placeholder, so every value would get the same key: write user/<userId>$"],
  [`schema<User>()("user:[userId]")`, "write user:<userId>$"],
  [`schema<User>()("user:{{userId}}")`, "write user:<userId>$"],
  [`schema<User>()("user:{{ user_id }}:[name]:[all]", { ttl: "1m" })`, "write user:<user_id>:<name>:[all]$"],
  [`schema<User>()(":email/:other/:name.json")`, "write <email>/:other/<name>.json$"],
  [`schema<Post>()("post:[author.id]")`, "write post:<author.id>$"],
  [`schema(Product)("product/:product_id")`, "write product/<product_id>$"],

  // Kinds
  [`schema<User>()("user:<user_id:integer>")`, "<user_id:integer> has an unknown kind: add it to the kinds option, or use int, number,", "words such as a|b"],
  [`schema("search:<query:hash>")`, "<query:hash> needs its kind: import { hash } from 'keyschema/hash' and pass kinds: { hash }"],
  [`schema("hits:<at:hour>")`, "<at:hour> needs its kind: import { hour } from 'keyschema/kinds' and pass kinds: { hour }"],
  [`schema("user:<name:string>")`, "<name:string> has an unknown kind: write <name>, which takes a string"],
  [`schema("price:<p:mony>", { kinds: { money } })`, "<p:mony> has an unknown kind: add it to the kinds option, or use money, int,"],
  [`schema<User>()("user:<name:int>")`, "<name:int> takes a number, but the field can be a string: change the kind or the field's type"],
  [`schema<User>()("user:<user_id:lower>")`, "<user_id:lower> takes a string, but the field can be a number"],
  [`schema<User>()("user:<user_id:bigint>")`, "<user_id:bigint> takes a bigint, but the field can be a number"],
  [`schema<User>()("user:<name:date>")`, "<name:date> takes a Date, but the field can be a string"],
  [`schema<User>()("user:<name:pad(3)>")`, "<name:pad(3)> takes a number, but the field can be a string"],
  [`schema<{ id: string | number }>()("user:<id:int>")`, "<id:int> takes a number, but the field can be a string"],
  [`schema<string>()("user:<id:int>")`, "<id:int> takes a number, but the field can be a string"],
  [`schema<Post>()("post:<state:draft|published>")`, "<state:draft|published> takes only its words, but the field can be live: list every word"],
  [`schema<User>()("user:<name:a|b>")`, "<name:a|b> takes only its words, but the field can be any string"],
  [`schema<Post>()("post:<tags:raw>")`, "<tags:raw> can be an array"],
  [`schema<User>()("user:<name:money>", { kinds: { money } })`, "<name:money> takes what its write function takes, but the field can be a string"],
  [`schema("price:<p:money>", { kinds: { money: (cents: number) => String(cents) } })`, "is not assignable to type 'Kind<"],
  [`schema("price:<p:money>", { kinds: { money: { write: (cents: number) => cents } } })`, "Type 'number' is not assignable to type 'string'"],
  [`schema("price:<p:money><q>", { kinds: { money } })`, "<p:money> and <q> run together"],

  // Syntax; templates.test.ts has the rest
  [`schema<User>()("user:<user_id")`, "<user_id is never closed: end the placeholder with >"],
  [`schema<User>()("user:<user_id:<name>")`, "<user_id is never closed"],
  [`schema<User>()("user:<user_id>:{name}")`, "{name} mixes the two spellings: write <name>, or {{name}} for literal braces"],
  [`schema<User>()("user:<user_id><name>")`, "<user_id> and <name> run together, so different values could give one key: put a separator such as : between them"],
  [`schema<User>()("user:<user-id>")`, "<user-id> is not a valid name: use letters, digits, _ and $"],

  // Options
  [`schema("a:<b>", { ttl: 600 })`, "ttl has no unit: write it as a string that ends in ms, s, m, h, d or w, as in 600s"],
  [`schema<User>()("a:<name>", { ttl: "600" })`, "ttl has no unit", "as in 600s"],
  [`schema("a:<b>", { ttl: 60 * 10 })`, "ttl has no unit", "as in 10s"],
  [`schema("a:<b>", { ttl: "10 minutes" })`, "ttl is not a duration: write a number and one of the units ms, s, m, h, d or w"],
  [`schema("a:<b>", { ttl: "1h30m" })`, "ttl is not a duration"],
  [`schema("a:<b>", { ttl: "-1s" })`, "ttl -1s is not a duration: write digits, an optional fraction and a unit"],
  [`schema("a:<b>", { ttl: "0s" })`, "ttl must be more than zero: leave it out"],
  [`schema("a:<b>", { ttl: text })`, "ttl has the type string, so the compiler cannot check it: give it the type Duration"],
  [`dynamicSchema(text, { ttl: 600 })`, "ttl has no unit"],
  [`userKey.withTtl(5)`, "ttl has no unit", "as in 5s"],
  [`schema<User>()("a:<name>", { tll: "10m" })`, "'tll' does not exist"],
  [`schema<User>()("a:<name>", "10m")`, "has no properties in common with type 'SchemaOptions"],

  // Defaults
  [`schema("page:<slug>:<locale>", { defaults: { local: "en" } })`, "'local' does not exist"],
  [`schema<User>()("user:<user_id>:<name>", { defaults: { userId: "1" } })`, "Type 'string' is not assignable to type 'number'"],
  [`schema<User>()("user:<user_id>", { defaults: { email: "" } })`, "'email' does not exist"],
  [`schema("a:<s:on|off>", { defaults: { s: "of" } })`, '"of"'],
  [`schema<number>()("id:<id>", { defaults: { id: 1 } })`, "defaults names fields, and a bare value has none"],
  [`schema("page:<slug>:<locale>", { defaults: { locale: "en" } }).build({ locale: "de" })`, "Property 'slug' is missing"],
  [`schema("page:<slug>:<locale>", { defaults: { locale: "en" } }).partial({ locale: "de" })({})`, "Property 'slug' is missing"],

  // A template known only at run time
  [`dynamicSchema<User>(text).build({ usrId: 1 })`, "'usrId' does not exist"],
  [`dynamicSchema<User>(text).build({ userId: 1, phone: "" })`, "'phone' does not exist"],
  [`dynamicSchema<User>(text).partial({ phone: "" })`, "'phone' does not exist"],
  [`dynamicSchema<User>(text, { defaults: { phone: "" } })`, "'phone' does not exist"],

  // Values
  [`userKey.safeBuild({ userId: 123 })`, "Property 'name' is missing"],
  [`userKey.safeBuild({ userId: "123", name: "" })`, "Type 'string' is not assignable to type 'number"],
  [`userKey.build({ userId: 123 })`, "Property 'name' is missing"],
  [`userKey.build({ userId: "123", name: "" })`, "Type 'string' is not assignable to type 'number'"],
  [`userKey.build({ user_id: 123, name: "" })`, "Did you mean to write 'userId'?"],
  [`userKey.build(row)`, "Type 'undefined' is not assignable to type 'string'"],
  [`userKey.build()`, "Expected 1 arguments, but got 0"],
  [`userKey.build(123, "Alice")`, "Expected 1 arguments, but got 2"],
  [`idKey.build({ id: 1 })`, "not assignable to parameter of type 'number'"],
  [`orderKey.build({ shop: 1, id: 1, state: "opened" })`, `Did you mean '"open"'?`],
  [`userKey.partial({ userId: 1, nme: "" })`, "'nme' does not exist"],
  [`userKey.partial({ userId: 1 })({})`, "Property 'name' is missing"],
  [`userKey.partial(row)({})`, "Property 'name' is missing"],
  [`userKey.parse(text).name`, "possibly 'undefined'"],
  [`userKey.parse(text)?.userId`, "Did you mean 'user_id'?"],
  [`userKey.ttlMs = 5`, "read-only property"],
  [`const key: KeyOf<typeof userKey> = idKey.build(1)`, `Type 'Key<"id:<id>">' is not assignable to type`],
  [`const key: Key = "user:1:Alice"`, "Type 'string' is not assignable to type 'Key"],

  // Selecting keys
  [`userKey.prefix({ name: "" })`, "'name' does not exist in type '{ userId: number; }'"],
  [`orderKey.prefix({ id: 1 })`, "Property 'shop' is missing"],
  [`userKey.prefix({})`, noField],
  [`userKey.prefix(undefined)`, noField],
  [`userKey.glob({})`, noField],
  [`userKey.range({})`, noField],
  [`userKey.range(undefined)`, noField],
  [`idKey.range(undefined, { gt: 1 })`, noField],
  [`orderKey.range({ shop: 1 }, {})`, "the bounds are empty, so the call would throw: give gt, gte, lt or lte"],
  [`schema("a:<b>:<c>", { defaults: text ? { c: 1 } : undefined }).build({ b: 1 })`, "Property 'c' is missing"],
  [`orderKey.range({}, undefined)`, noField],
  [`dynamicSchema(text).glob({})`, noField],
  [`ordersKey.prefix(user)`, strays, /without (name, email|email, name)\$/],
  [`ordersKey.range(user)`, strays],
  [`ordersKey.range(user, { gt: 1 })`, strays],
  [`ordersKey.glob({ ...user })`, strays],
  [`schema("<org.id>:<n>").prefix({ org: { ...user, id: 1 } })`, strays, "org.email"],
  [`const both = { userId: 1, name: "" }; userKey.prefix(both)`, "a prefix needs a placeholder left open: leave the last field out, or use build"],
  [`schema("<tenant>:user:<id>").prefix()`, "the template starts with a placeholder, so the prefix would be empty"],
  [`schema("{tenant}:user:{id}").prefix()`, "the prefix would be empty"],
  [`schema("jobs").prefix()`, "the template has none: use build"],
  [`idKey.prefix(1)`, "a prefix needs a placeholder left open: call prefix() with no argument, or use build"],
  [`userKey.glob({ nme: "" })`, strays, "without nme"],
  [`userKey.range({ userId: 1 }, { gt: "a" })`, "<name> does not sort as its values do, so it cannot be bounded: give it a fixed-width kind"],
  [`orderKey.range({ shop: 1 }, { gt: "a" })`, "Type 'string' is not assignable to type 'number'"],
  [`orderKey.range({ shop: 1 }, { from: 1 })`, "'from' does not exist"],
  [`userKey.range({ userId: 1, name: "" }, { gt: "a" })`, "every field is given, so there is no placeholder to bound"],

  // Formats
  [`userKey.toFormat().make(1)`, "Expected 2 arguments, but got 1"],
  [`userKey.toFormat().make("1", "")`, "Argument of type 'string' is not assignable to parameter of type 'number'"],
  [`userKey.toFormat().partial("1")`, "Type 'string' is not assignable to type 'number'"],
  [`format("user:%x").make(1)`, "%x is not a verb: use %v, %s, %d or a width as in %05d, or %% for a percent sign"],
  [`format("user:%v:100%")`, "the format ends in a lone %"],
  [`format("user:%s%d")`, "%d runs into the verb before it"],
  [`format("user:%s%%%d")`, "%d runs into the verb before it"],
  [`format("")`, "the format is empty"],
  [`format("user:%d").make("1")`, "not assignable to parameter of type 'number | bigint'"],

  ...decorators,
];

const firstLine = preamble.split("\n").length;

// Without `strictNullChecks`, `null` and `undefined` are no mistakes, and no message shows them.
const besideNullChecks = mistakes.filter((mistake) => !/undefined|null|\brow\)/.test(mistake.join()));

const setups = compilers.flatMap((compiler) => [
  { compiler, title: "standard decorators", compilerOptions: {}, table: mistakes },
  {
    compiler,
    title: "legacy decorators",
    compilerOptions: { experimentalDecorators: true },
    table: decorators,
  },
  ...(compiler === "7"
    ? [{ compiler, title: "strict off", compilerOptions: { strict: false }, table: besideNullChecks }]
    : []),
]);

describe.each(setups)("TypeScript $compiler, $title", ({ compiler, compilerOptions, table }) => {
  let result: Compilation;
  beforeAll(async () => {
    const source = preamble + table.map(([line]) => `{ ${line} }`).join("\n");
    result = await compile(compiler, { "main.ts": source }, { compilerOptions });
  });

  test("the declarations that the mistakes share compile", () => {
    expect(result.diagnostics.filter(({ line }) => line < firstLine)).toEqual([]);
  });

  test.each(table.map(([source, ...says], index) => [source, says, firstLine + index] as const))(
    "%s",
    (_, says, line) => {
      const texts = result.at("main.ts", line).map(({ text }) => text);
      expect(texts).toHaveLength(1);
      for (const piece of says) expect(texts[0]).toMatch(piece);
      expect(texts[0]).not.toMatch(/'never'|No overload|excessively deep/);
    },
  );
});
