// What an entity adds to a DynamoDB call, beside ElectroDB and DynamoDB-Toolbox: npm run bench:table
import { deepStrictEqual, strictEqual } from "node:assert";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { GetItemCommand, type AttributeValue } from "@aws-sdk/client-dynamodb";
import { marshall, unmarshall } from "@aws-sdk/util-dynamodb";
import * as toolbox from "dynamodb-toolbox";
import { Entity } from "electrodb";
import { dynamoTable } from "keyschema/table/dynamodb";
import { entity } from "keyschema/table";
import { compare } from "./support/compare.js";
import { printMachine, printTable } from "./support/report.js";

type Item = Record<string, AttributeValue>;
type Input = Record<string, unknown>;

const PAGE = 20;
const ROUNDS = 7;
// Calls in one sample. Given a single fast call, mitata would make thousands for each.
const CALLS = 50;
const WALK = 100_000;
const WALK_PAGE = 4000;

const key = { author: "ada", id: "notes" };
const article = {
  ...key,
  title: "Notes",
  topic: "maths",
  views: 7,
  published: true,
  tags: ["engine", "loom"],
};

function fresh(item: Item): Item {
  const copy: Item = {};
  for (const name in item) {
    const value = item[name]!;
    copy[name] = value.L ? { L: value.L.map((element) => ({ ...element })) } : { ...value };
  }
  return copy;
}

/**
 * Answers at once with copies of the first item put. The peers send document commands, for which the
 * SDK converts values both ways; that is done here too, since keyschema does the same work itself.
 */
function stubClient() {
  let stored: Item;
  return {
    stored: () => stored,
    send(command: { input: Input }): Promise<object> {
      const document = "clientCommand" in command;
      const input = { ...command.input };
      for (const name of ["Item", "Key", "ExpressionAttributeValues"])
        if (document && input[name]) input[name] = marshall(input[name], { removeUndefinedValues: true });
      const reply = () => (document ? unmarshall(fresh(stored)) : fresh(stored));

      if (input.Item) stored ??= input.Item as Item;
      if (input.Item) return Promise.resolve({});
      if (input.UpdateExpression) return Promise.resolve({ Attributes: reply() });
      return Promise.resolve(input.Key ? { Item: reply() } : { Items: Array.from({ length: PAGE }, reply) });
    },
  };
}

const Articles = entity<typeof article>()({
  pk: "author#<author>",
  sk: "article#<id>",
  indexes: { byTopic: { pk: "topic#<topic>", sk: "article#<id>" } },
});
const client = stubClient();
const ours = Articles.on(dynamoTable(client, { name: "blog" }));

const text = { type: "string", required: true } as const;
const electro = new Entity(
  {
    model: { entity: "article", version: "1", service: "blog" },
    attributes: {
      author: text,
      id: text,
      title: text,
      topic: text,
      views: { type: "number", required: true },
      published: { type: "boolean", required: true },
      tags: { type: "list", items: { type: "string" }, required: true },
    },
    indexes: {
      byAuthor: { pk: { field: "pk", composite: ["author"] }, sk: { field: "sk", composite: ["id"] } },
      byTopic: {
        index: "byTopic",
        pk: { field: "byTopic_pk", composite: ["topic"] },
        sk: { field: "byTopic_sk", composite: ["id"] },
      },
    },
  },
  { table: "blog", client: stubClient() },
);

const { item, string, number, boolean, list } = toolbox;
const toolboxTable = new toolbox.Table({
  name: "blog",
  documentClient: stubClient() as never,
  partitionKey: { name: "pk", type: "string" },
  sortKey: { name: "sk", type: "string" },
});
const fields = item({
  author: string().key(),
  id: string().key(),
  title: string(),
  topic: string(),
  views: number(),
  published: boolean(),
  tags: list(string()),
});
const box = new toolbox.Entity({
  name: "article",
  table: toolboxTable,
  timestamps: false,
  schema: fields.and({
    byTopic_pk: string()
      .hidden()
      .putLink<typeof fields>(({ topic }) => `topic#${topic}`),
    byTopic_sk: string()
      .hidden()
      .putLink<typeof fields>(({ id }) => `article#${id}`),
  }),
  computeKey: ({ author, id }) => ({ pk: `author#${author}`, sk: `article#${id}` }),
});

const operations: Record<string, Record<"keyschema" | "ElectroDB" | "Toolbox", () => Promise<unknown>>> = {
  put: {
    keyschema: () => ours.put(article),
    ElectroDB: () => electro.put(article).go(),
    Toolbox: () => box.build(toolbox.PutItemCommand).item(article).send(),
  },
  get: {
    keyschema: () => ours.get(key),
    ElectroDB: async () => (await electro.get(key).go()).data,
    Toolbox: async () => (await box.build(toolbox.GetItemCommand).key(key).send()).Item,
  },
  update: {
    keyschema: () => ours.update(key, { set: { title: "Sketch" }, add: { views: 1 } }),
    ElectroDB: async () =>
      (await electro.patch(key).set({ title: "Sketch" }).add({ views: 1 }).go({ response: "all_new" })).data,
    Toolbox: async () => {
      const update = box
        .build(toolbox.UpdateItemCommand)
        .item({ ...key, title: "Sketch", views: toolbox.$add(1) });
      const options = { condition: { attr: "id", exists: true }, returnValues: "ALL_NEW" } as const;
      return (await update.options(options).send()).Attributes;
    },
  },
  query: {
    keyschema: async () => (await ours.match({ author: "ada" }, { limit: PAGE }).page()).items,
    ElectroDB: async () => (await electro.query.byAuthor({ author: "ada" }).go({ limit: PAGE })).data,
    Toolbox: async () => {
      const query = toolboxTable.build(toolbox.QueryCommand).entities(box);
      const articles = query.query({ partition: "author#ada", range: { beginsWith: "article#" } });
      return (await articles.options({ limit: PAGE }).send()).Items;
    },
  },
};

const repeated = (run: () => Promise<unknown>) => async () => {
  for (let call = 0; call < CALLS; call++) await run();
};

async function printTimings(): Promise<void> {
  const expected: Input = { get: article, update: article, query: Array(PAGE).fill(article) };
  const rows = [];
  for (const [name, contenders] of Object.entries(operations)) {
    for (const run of Object.values(contenders)) {
      const result = await run();
      if (name in expected) deepStrictEqual(result, expected[name]);
    }
    const samples = Object.entries(contenders).map(([library, run]) => [library, repeated(run)] as const);
    const timings = Object.values(await compare(Object.fromEntries(samples), ROUNDS));
    rows.push([
      name,
      ...timings.map(({ nanoseconds }) => (nanoseconds / CALLS / 1000).toFixed(1)),
      ...timings.slice(1).map(({ ratio }) => (1 / ratio).toFixed(2)),
    ]);
  }
  printTable(
    `Microseconds to build a request and decode its reply (a query gives ${PAGE} items)`,
    ["", "keyschema", "ElectroDB", "Toolbox", "over ElectroDB", "over Toolbox"],
    rows,
  );

  const input = { TableName: "blog", Key: {} };
  const { floor } = await compare(
    { floor: repeated(() => client.send(new GetItemCommand(input) as never)) },
    ROUNDS,
  );
  console.log(
    `\nIn all three, a get spends ${(floor!.nanoseconds / CALLS / 1000).toFixed(1)} on the SDK's command and the stub.`,
  );
}

async function printHeap(): Promise<void> {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc") as () => void;
  const heap = (): number => (collect(), process.memoryUsage().heapUsed);

  let sent = 0;
  function send({ input }: { input: object }): Promise<object> {
    // The first request is DescribeTable.
    if (!("KeyConditionExpression" in input)) return Promise.resolve({});
    const Items = Array.from({ length: WALK_PAGE }, () => {
      const id = `n${sent++}`;
      return { ...fresh(client.stored()), id: { S: id }, sk: { S: `article#${id}` } };
    });
    const { pk, sk } = Items.at(-1)! as Item;
    return Promise.resolve({ Items, LastEvaluatedKey: sent < WALK ? { pk, sk } : undefined });
  }

  const rows = [];
  const before = heap();
  let count = 0;
  for await (const { author } of Articles.on(dynamoTable({ send }, { name: "blog" })).match({
    author: "ada",
  })) {
    strictEqual(author, "ada");
    if (++count === 1 || count % (WALK / 4) === 0) rows.push([count, ((heap() - before) / 1e6).toFixed(1)]);
  }
  strictEqual(count, WALK);
  printTable(`Heap held while match reads pages of ${WALK_PAGE} items`, ["Items read", "MB"], rows);
}

printMachine();
await printTimings();
await printHeap();
