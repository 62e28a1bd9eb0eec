// What 50 entities cost the type checker, each with a put, a get, an update and a query.
import { checkSource } from "./type-cost.js";

const ENTITIES = 50;

const key = (n: number): string => `author${n}: "ada", slug${n}: "notes"`;
const item = (n: number): string =>
  `{ ${key(n)}, title${n}: "Notes", topic${n}: "maths", views: 0, live: true }`;

/** The same model in each library. No two entities share a key field, so the checker can reuse little. */
const libraries = {
  keyschema: {
    preamble: `import { entity, memoryTable } from "keyschema/table";
      const table = memoryTable();`,
    entity: (n: number) => `
      interface Row { author${n}: string; slug${n}: string; title${n}: string; topic${n}: string;
        views: number; live: boolean; tags?: string[] }
      const rows = entity<Row>()({
        pk: "author#<author${n}>", sk: "row${n}#<slug${n}>",
        indexes: { byTopic: { pk: "topic#<topic${n}>", sk: "row${n}#<slug${n}>" } },
      }).on(table);
      await rows.put(${item(n)});
      (await rows.get({ ${key(n)} }))?.title${n}.length;
      await rows.update({ ${key(n)} }, { set: { title${n}: "New" }, add: { views: 1 } });
      (await rows.match({ author${n}: "ada" }).page()).items[0]?.title${n}.length;`,
  },
  ElectroDB: {
    preamble: `import { Entity } from "electrodb";`,
    entity: (n: number) => `
      const rows = new Entity({
        model: { entity: "row${n}", version: "1", service: "blog" },
        attributes: {
          author${n}: { type: "string", required: true }, slug${n}: { type: "string", required: true },
          title${n}: { type: "string", required: true }, topic${n}: { type: "string", required: true },
          views: { type: "number", required: true }, live: { type: "boolean", required: true },
          tags: { type: "list", items: { type: "string" } },
        },
        indexes: {
          primary: { pk: { field: "pk", composite: ["author${n}"] }, sk: { field: "sk", composite: ["slug${n}"] } },
          byTopic: { index: "byTopic",
            pk: { field: "ipk", composite: ["topic${n}"] }, sk: { field: "isk", composite: ["slug${n}"] } },
        },
      }, { table: "blog" });
      await rows.put(${item(n)}).go();
      (await rows.get({ ${key(n)} }).go()).data?.title${n}.length;
      await rows.patch({ ${key(n)} }).set({ title${n}: "New" }).add({ views: 1 }).go();
      (await rows.query.primary({ author${n}: "ada" }).go()).data[0]?.title${n}.length;`,
  },
  "DynamoDB-Toolbox": {
    preamble: `import { $add, boolean, Entity, GetItemCommand, item, list, number, PutItemCommand, QueryCommand,
        string, Table, UpdateItemCommand } from "dynamodb-toolbox";
      const table = new Table({
        name: "blog", partitionKey: { name: "pk", type: "string" }, sortKey: { name: "sk", type: "string" },
        indexes: { byTopic: { type: "global",
          partitionKey: { name: "ipk", type: "string" }, sortKey: { name: "isk", type: "string" } } },
      });`,
    // Its index keys are left out, in its favour: they would be two more linked attributes.
    entity: (n: number) => `
      const rows = new Entity({
        name: "row${n}", table, timestamps: false,
        schema: item({ author${n}: string().key(), slug${n}: string().key(), title${n}: string(),
          topic${n}: string(), views: number(), live: boolean(), tags: list(string()).optional() }),
        computeKey: (key) => ({ pk: "author#" + key.author${n}, sk: "row${n}#" + key.slug${n} }),
      });
      await rows.build(PutItemCommand).item(${item(n)}).send();
      (await rows.build(GetItemCommand).key({ ${key(n)} }).send()).Item?.title${n}.length;
      await rows.build(UpdateItemCommand).item({ ${key(n)}, title${n}: "New", views: $add(1) }).send();
      (await table.build(QueryCommand).entities(rows).query({ partition: "author#ada" }).send())
        .Items?.[0]?.title${n}.length;`,
  },
};

console.log(`Type checking ${ENTITIES} entities`);
console.table(
  Object.entries(libraries).map(([library, { preamble, entity }]) => {
    const blocks = Array.from({ length: ENTITIES }, (_, n) => `{${entity(n)}\n}`);
    const { instantiations, milliseconds } = checkSource([preamble, ...blocks].join("\n"));
    return { library, instantiations, milliseconds: Math.round(milliseconds) };
  }),
);
