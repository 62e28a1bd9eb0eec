import { beforeAll, describe, expect, test } from "vitest";
import { type Compilation, compile, compilers } from "../../support/compile.js";

const preamble = `
import { bigintNumber, entity, isoDate, matchAll, memoryTable } from "keyschema/table";
interface Article { author: string; id: number; title: string; topic?: string; rank: number; views: number; live: boolean; tags?: string[]; seen: Set<string>; spot: [number, number] }
interface Shop { chain: string; country: string; city: string; owner: { id: number; team: string } }
interface Visit { id: string; at: Date }
type Tree = { leaves: Tree[]; sizes?: Map<string, number> };
declare const text: string;
const table = memoryTable();
export const declareArticle = entity<Article>();
export const Articles = declareArticle({ pk: "author#<author>", sk: "article#<id:sortable>", indexes: { byTopic: { pk: "topic#<topic>", sk: "<rank:sortable>" } } });
export const articles = Articles.on(table);
export const authors = entity<{ author: string }>()({ pk: "author#<author>" }).on(table);
export const shops = entity<Shop>()({ pk: "chain#<chain>", sk: "<country>#<city>#<owner.id>" }).on(table);
export const Visits = entity<Visit>()({ pk: "visit#<id>", attributes: { at: { encode: (at) => at.getTime(), decode: (ms: number) => new Date(ms) } } });
export const byTopic = articles.index("byTopic");
export const found = byTopic.match({ topic: "maths" }, { range: { gt: 1 } });
export const all = matchAll({ authors, articles }, { author: "ada" });
const key = { author: "ada", id: 7 };
`;

/** One line of source, then every piece of text that its one error must hold. */
type Mistake = [source: string, ...says: (string | RegExp)[]];

// prettier-ignore
const mistakes: Mistake[] = [
  // Declaring
  [`entity<{ id: string }>({ pk: "a#<id>" })`, "the templates go in a second call"],
  [`entity()({ pk: "a#<id>" })`, "entity needs the type of its items"],
  [`declareArticle({ pk: "a#<autor>" }).on(table).get(key)`, "<autor> names no field"],
  [`declareArticle({ pk: text })`, "the template's type is string"],
  [`declareArticle({ pk: "a", sk: "<title><id>" })`, "<title> and <id> run together"],
  [`declareArticle({ pk: "a", sk: "<title:sortable>" })`, "<title:sortable> takes a number"],
  [`declareArticle({ sk: "<id>" })`, "Property 'pk' is missing"],
  [`declareArticle({ pk: "a", sortKey: "<id>" })`, "'sortKey' does not exist"],
  [`declareArticle({ pk: "a", indexes: { by: { pk: "<topc>" } } })`, /^Type '"<topc>"' is not assignable to type '`<topc> names no field/],
  [`declareArticle({ pk: "a", indexes: { by: { pk: "<topic>", sk: "<tags>" } } })`, "<tags> can be an array"],
  [`declareArticle({ pk: "a", indexes: { by: { pk: "<topic>", sort: "<id>" } } })`, "an index takes only pk and sk"],
  [`declareArticle({ pk: "a", indexes: { by: { sk: "<id>" } } })`, "the index by has no pk"],
  [`declareArticle({ pk: "a", indexes: { by: "<topic>" } })`, "the index by has no pk"],
  [`declareArticle({ pk: "a", indexes: { by: { pk: 1 } } })`, "Type 'number' is not assignable to type 'string'"],
  [`declareArticle({ pk: "a", attributes: { headline: "title" } })`, "headline is not a field"],
  [`declareArticle({ pk: "<title:hex>", kinds: { hex: { write: (n: number) => n.toString(16) } } })`, "<title:hex> takes what its write function takes"],
  [`declareArticle({ pk: "<id:hex>", kinds: { hex: { write: (n: number) => n.toString(16) } } }).on(table).get({})`, "Property 'id' is missing"],

  // Codecs
  [`entity<Visit>()({ pk: "<id>" })`, "at holds a Date, which would not come back from a table: give it a codec, as in attributes: { at: isoDate }"],
  [`entity<Visit & { n?: bigint }>()({ pk: "<id>", attributes: { at: isoDate } })`, "n holds a bigint", "{ n: bigintNumber }"],
  [`entity<{ log: { at: Date }[] }>()({ pk: "a" })`, "log holds a Date", "{ log: { encode, decode } }"],
  [`entity<{ tree: Tree }>()({ pk: "a" })`, "tree holds a Map"],
  [`entity<{ test: RegExp }>()({ pk: "a" })`, "test holds an object with methods"],
  [`entity<{ mixed: Set<string | number> }>()({ pk: "a" })`, "mixed holds a Set that is not all strings"],
  [`entity<Visit>()({ pk: "<id>", attributes: { at: "time" } })`, "Type 'string' is not assignable to type 'Codec<Date"],
  [`entity<Visit>()({ pk: "<id>", attributes: { at: bigintNumber } })`, "is not assignable to type 'Codec<Date"],

  // Keys and items
  [`articles.get({ author: "ada" })`, "Property 'id' is missing", "{ author: string; id: number; }"],
  [`articles.get({ ...key, idd: 1 })`, "'idd' does not exist"],
  [`articles.remove({ author: "ada", id: "7" })`, "Type 'string' is not assignable to type 'number'"],
  [`articles.getMany([{ id: 7 }])`, "Property 'author' is missing"],
  [`articles.put(key)`, "missing the following properties from type 'Article'"],

  // Conditions
  [`articles.remove(key, { if: { viewz: { eq: 1 } } })`, "'viewz' does not exist in type 'Condition<Article>'"],
  [`articles.remove(key, { if: { any: [{ views: { eq: "1" } }] } })`, "Type 'string' is not assignable to type 'number'"],
  [`articles.remove(key, { if: { views: { equals: 1 } } })`, "'equals' does not exist"],
  [`articles.remove(key, { if: { views: 1 } })`, "FieldTests<number>"],
  [`articles.remove(key, { if: { views: { between: [1] } } })`, "[least: number, greatest: number]"],
  [`articles.remove(key, { if: { views: { in: 1 } } })`, "readonly number[]"],
  [`articles.remove(key, { if: { views: { beginsWith: "1" } } })`, "beginsWith needs a field that is stored as a string"],
  [`articles.remove(key, { if: { views: { contains: 1 } } })`, "contains needs a string, an array or a Set"],
  [`articles.remove(key, { if: { tags: { contains: 1 } } })`, "Type 'number' is not assignable to type 'string'"],
  [`articles.remove(key, { if: { live: { gt: true } } })`, "has no order"],

  // Updates
  [`articles.update(key, { set: { id: 8 } })`, "id is part of the key, so an update cannot change it"],
  [`articles.update(key, { set: { titel: "" } })`, "'titel' does not exist"],
  [`articles.update(key, { set: { views: "1" } })`, "Type 'string' is not assignable to type 'number'"],
  [`articles.update(key, { add: { id: 1 } })`, "id is part of the key"],
  [`articles.update(key, { add: { rank: 1 } })`, "rank is part of the key of the index byTopic, which needs its whole value: use set"],
  [`articles.update(key, { add: { title: "a" } })`, "add needs a number, a bigint or a Set, and title is not one: use set"],
  [`articles.update(key, { add: { tags: ["a"] } })`, "tags is not one: use append"],
  [`articles.update(key, { append: { seen: ["a"] } })`, "append needs an array, and seen is not one: use add"],
  [`articles.update(key, { append: { spot: [1] } })`, "spot is a tuple"],
  [`articles.update(key, { remove: ["tags", "title"] })`, "title is required, so it cannot be removed"],
  [`articles.update(key, { remove: ["id"] })`, "id is part of the key"],
  [`articles.update(key, { remove: ["tag"] })`, "tag is not a field: correct it; the optional fields are"],
  [`articles.update(key, { remove: [text] })`, "write the list in place or as const"],
  [`articles.update(key, { increment: { views: 1 } })`, "'increment' does not exist"],

  // Queries
  [`articles.match({ id: 7 })`, "Property 'author' is missing"],
  [`articles.match({ author: "ada", title: "" })`, "'title' does not exist"],
  [`shops.match({ chain: "a", city: "b" })`, "<city> comes after <country> in sk, and match takes only leading fields"],
  [`shops.match({ chain: "a", country: "b", owner: { id: 1 } })`, "<owner.id> comes after <city>"],
  [`shops.match({ chain: "a", country: "b", city: "c" }, { range: { gt: 1 } })`, "<owner.id> does not sort as its values do"],
  [`shops.match({ chain: "a" }, { range: { gt: 1 } })`, "Type 'number' is not assignable to type 'string'"],
  [`articles.match({ author: "ada" }, { beginsWith: "1" })`, "beginsWith needs a placeholder of text, and <id:sortable> is not one"],
  [`articles.count(key, { beginsWith: "1" })`, "every field is given"],
  [`articles.count({ author: "ada" }, { limit: 1 })`, "'limit' does not exist"],
  [`articles.scan({ filter: { viewz: { eq: 1 } } })`, "'viewz' does not exist"],
  [`articles.match({ author: "ada" }, { range: { gt: "a" } })`, "Type 'string' is not assignable to type 'number'"],
  [`articles.match(key, { range: { gt: 1 } })`, "every field is given"],
  [`authors.match({ author: "ada" }, { range: { gt: 1 } })`, "there is no sk"],
  [`articles.index("byTopc").match({ topic: "a" })`, "byTopc is not an index: correct it; the indexes are byTopic"],
  [`authors.index("byName")`, "the entity has no indexes"],
  [`byTopic.match({ topic: undefined })`, "Type 'undefined' is not assignable to type 'string'"],
  [`matchAll({ authors, shops }, { author: "ada" })`, "the entities must share a pk template", "shops has chain#<chain>"],
  [`matchAll({ authors, articles }, { autor: "ada" })`, "'autor' does not exist"],
  [`matchAll({}, {})`, "matchAll needs at least one entity"],
];

const firstLine = preamble.split("\n").length;

describe.each(compilers)("TypeScript %s", (compiler) => {
  let result: Compilation;
  beforeAll(async () => {
    const source = preamble + mistakes.map(([line]) => `{ ${line} }`).join("\n");
    const compilerOptions = { lib: ["es2022", "dom"], noEmit: false, declaration: true };
    result = await compile(compiler, { "main.ts": source }, { compilerOptions });
  });

  test("the declarations that the mistakes share compile", () => {
    expect(result.diagnostics.filter(({ line }) => line < firstLine)).toEqual([]);
  });

  test("exported entities have short declarations that name only entry points", () => {
    const emitted = result.emitted["main.d.ts"]!.replace(/\s+/g, " ");
    expect(emitted).toContain(
      'Entity<Article, { pk: "author#<author>"; sk: "article#<id:sortable>"; indexes: { byTopic: { pk: "topic#<topic>"; sk: "<rank:sortable>"; }; }; }>',
    );
    expect(emitted).not.toMatch(/import\("(?!keyschema\/table(-types)?")|\bany\b/);
    expect(emitted.length).toBeLessThan(3000);
  });

  test.each(mistakes.map(([source, ...says], index) => [source, says, firstLine + index] as const))(
    "%s",
    (_, says, line) => {
      const texts = result.at("main.ts", line).map(({ text }) => text);
      expect(texts).toHaveLength(1);
      for (const piece of says) expect(texts[0]).toMatch(piece);
      expect(texts[0]).not.toMatch(/'never'|No overload|excessively deep/);
    },
  );
});
