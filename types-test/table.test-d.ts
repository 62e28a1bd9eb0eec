// What must compile. The mistakes, with their texts, are in test/types/table-mistakes.test.ts.
import { bigintNumber, entity, isoDate, matchAll, memoryTable, unixSeconds } from "keyschema/table";
import type { BoundEntity, Codec, Condition, Entity } from "keyschema/table";
import { expectAssignable, expectNotAssignable, expectType } from "tsd";

interface Author {
  author: string;
  name: string;
}
interface Article {
  author: string;
  id: number;
  title: string;
  topic?: string;
  views: number;
  tags?: string[];
  seen: Set<string>;
  note: string | null;
}
type Json = string | number | boolean | null | Json[] | { [name: string]: Json };

declare const article: Article;
declare const signal: AbortSignal;
declare const maybe: string | undefined;
const table = memoryTable();
const key = { author: "ada", id: 7 };

// Declaring
const Authors = entity<Author>()({ pk: "author#<author>" });
const Articles = entity<Article>()({
  pk: "author#<author>",
  sk: "article#<id:sortable>",
  indexes: { byTopic: { pk: "topic#<topic>", sk: "<id:sortable>" } },
  attributes: { title: "headline" },
});
type ArticleKeys = {
  pk: "author#<author>";
  sk: "article#<id:sortable>";
  indexes: { byTopic: { pk: "topic#<topic>"; sk: "<id:sortable>" } };
};
expectType<Entity<Author, { pk: "author#<author>" }>>(Authors);
expectType<Entity<Article, ArticleKeys>>(Articles);
expectAssignable<Entity[]>([Authors, Articles, entity<Author>()({ pk: "all", sk: "{name}" })]);
expectNotAssignable<Entity<Author, { pk: "user#<author>" }>>(Authors);
entity<{ id: string; data: Json; bytes: Uint8Array; extra: unknown; sets: Set<number>[] }>()({ pk: "<id>" });

const authors = Authors.on(table);
const articles = Articles.on(table);
expectType<BoundEntity<Article, ArticleKeys>>(articles);
expectAssignable<BoundEntity>(articles);

// Codecs
expectType<Codec<Date, string>>(isoDate);
expectType<Codec<Date, number>>(unixSeconds);
expectType<Codec<bigint, bigint>>(bigintNumber);
const visits = entity<{ at: Date; until?: Date | null; total: bigint; counts: Map<string, number> }>()({
  pk: "visits",
  sk: "<at:datetime>",
  attributes: {
    at: isoDate,
    until: { ...unixSeconds, name: "ttl" },
    total: bigintNumber,
    counts: { encode: (counts) => [...counts], decode: (pairs: [string, number][]) => new Map(pairs) },
  },
}).on(table);
await visits.update({ at: new Date() }, { add: { total: 1n } }, { if: { until: { lt: new Date() } } });
visits.match({}, { range: { gte: new Date() } });

// Items
expectType<Promise<void>>(articles.put(article, { if: { id: { exists: false } }, signal }));
expectType<Article | undefined>(await articles.get(article));
expectType<Article | undefined>(await articles.remove({ ...article }, { signal }));
expectType<(Article | undefined)[]>(await articles.getMany([key, article], { signal }));
expectType<Promise<void>>(articles.putMany([article], { signal }));
expectType<Promise<void>>(articles.removeMany([key], { signal }));
expectType<Article>(
  await articles.update(key, {
    set: { topic: "maths", note: null },
    add: { views: 1, seen: new Set(["bob"]) },
    append: { tags: ["a"] },
  }),
);
await articles.update(key, { remove: ["tags", "topic"] });

// Conditions
expectAssignable<Condition<Article>>({
  title: { beginsWith: "N", contains: "ote" },
  note: { eq: null },
  any: [{ views: { between: [1, 2] } }, { all: [{ id: { in: [1, 2] }, tags: { contains: "a" } }] }],
});
expectAssignable<Condition<{ any: number }>>({ any: { gt: 1 } });

// Queries
for await (const found of articles.match({ author: "ada" }, { range: { gt: 1 }, reverse: true, signal })) {
  expectType<Article>(found);
}
expectType<{ items: Article[]; cursor: string | undefined }>(
  await articles.index("byTopic").match({ topic: "maths" }, { limit: 20, cursor: maybe }).page(),
);
articles.match(article);

const shops = entity<{ chain: string; countryCode: string; city: string; owner: { id: number } }>()({
  pk: "<chain>",
  sk: "<country_code>#<city>#<chain>#<owner.id>",
}).on(table);
shops.match({ chain: "a" });
shops.match({ chain: "a", countryCode: "b" });
shops.match({ chain: "a", countryCode: maybe, city: maybe });
shops.match({ chain: "a", countryCode: "b", city: "c", owner: { id: 1 } });

shops.match({ chain: "a" }, { range: { gte: "b" } });
shops.match({ chain: "a", countryCode: "b" }, { beginsWith: "New", filter: { city: { ne: "c" } } });
expectType<number>(await articles.index("byTopic").count({ topic: "maths" }, { range: { gt: 1 } }));
expectType<Article[]>((await articles.scan({ filter: { views: { gt: 1 } }, limit: 5 }).page()).items);
expectType<Article | undefined>(await articles.get(key, { consistent: false }));
expectType<Article>(await articles.update(key, { add: { views: 1 } }, { upsert: true }));
expectType<Article | undefined>(articles.fromItem({ ...articles.toItem(article), ...articles.toKey(key) }));

// Existing tables
const Raw = entity<Author>()({ pk: "<author><name>", escape: false });
expectType<Entity<Author, { pk: "<author><name>"; escape: false }>>(Raw);
const iso = { write: (date: Date) => date.toISOString() };
const events = entity<{ city: string; at: Date }>()({
  pk: "<city>",
  sk: "<at:iso>",
  indexes: { byTime: { pk: "<at:iso>", sk: "<city>" } },
  attributes: { at: isoDate },
  kinds: { iso },
}).on(table);
expectType<{ city: string; at: Date }>(null as unknown as Parameters<typeof events.get>[0]);
events.match({ city: "a" }, { range: { gte: new Date() } });
events.index("byTime").match({ at: new Date() }, { beginsWith: "a" });
matchAll({ events }, { city: "a" });

for await (const { name, item } of matchAll({ authors, articles }, { author: "ada" }, { limit: 5 })) {
  if (name === "authors") expectType<Author>(item);
  else expectType<Article>(item);
}
