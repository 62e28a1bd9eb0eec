import {
  GetItemCommand,
  PutItemCommand,
  type CreateTableCommandInput,
  type DynamoDBClient,
  type KeySchemaElement,
} from "@aws-sdk/client-dynamodb";
import { DynamoDBDocumentClient } from "@aws-sdk/lib-dynamodb";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { dynamoTable, tableDefinition } from "../../../src/table/dynamodb/index.js";
import { entity, TableError } from "../../../src/table/index.js";
import { createTableFrom, dynamodbClient } from "../../support/dynamodb.js";
import { describeServer } from "../../support/servers.js";

// Retries need not wait.
vi.mock("../../../src/support/backoff.js", () => ({ backOff: () => Promise.resolve() }));

interface Article {
  author: string;
  slug: string;
  title: string;
  topic: string;
  views: number;
  tags?: string[];
}

const Articles = entity<Article>()({
  pk: "author#<author>",
  sk: "article#<slug>",
  indexes: { byTopic: { pk: "topic#<topic>", sk: "article#<slug>" } },
  attributes: { title: "headline" },
});
const Users = entity<{ id: string; team: string }>()({
  pk: "user#<id>",
  indexes: { byTeam: { pk: "team#<team>" } },
});

const article = (slug: string): Article => ({
  author: "ada",
  slug,
  title: "Notes",
  topic: "maths",
  views: 0,
});
const articlesUpTo = (length: number): Article[] => Array.from({ length }, (_, n) => article(`s${100 + n}`));
const keySchema = (...names: string[]): KeySchemaElement[] =>
  names.map((AttributeName, position) => ({ AttributeName, KeyType: position ? "RANGE" : "HASH" }));

async function failure(work: Promise<unknown>): Promise<TableError> {
  const error = await work.catch((error: unknown) => error);
  expect(error).toBeInstanceOf(TableError);
  return error as TableError;
}

describe("tableDefinition", () => {
  it("has a sort key only if an entity has one", () => {
    expect(tableDefinition("blog", Users).KeySchema).toEqual(keySchema("pk"));
    expect(tableDefinition("blog", Users, Articles).KeySchema).toEqual(keySchema("pk", "sk"));
  });

  it("declares an index that entities share once, with both attributes", () => {
    const Bots = entity<{ id: string }>()({ pk: "bot#<id>", indexes: { byTeam: { pk: "bots#<id>" } } });
    expect(tableDefinition("blog", Users, Bots).GlobalSecondaryIndexes).toEqual([
      {
        IndexName: "byTeam",
        KeySchema: keySchema("byTeam_pk", "byTeam_sk"),
        Projection: { ProjectionType: "ALL" },
      },
    ]);
  });

  it("refuses what DynamoDB could not create", () => {
    const Short = entity<{ id: string }>()({ pk: "a#<id>", indexes: { by: { pk: "b#<id>" } } });
    expect(() => tableDefinition("blog", Short)).toThrow('the name of the index "by"');
    expect(() => tableDefinition("a b", Users)).toThrow("the table's name");
    expect(() => tableDefinition("blog")).toThrow("at least one entity");
  });
});

describeServer("dynalite", "dynamoTable", (server) => {
  let client: DynamoDBClient;
  let tables = 0;
  beforeAll(() => void (client = dynamodbClient(server)));
  afterAll(() => client.destroy());

  async function create(input: CreateTableCommandInput): Promise<string> {
    const TableName = `table${++tables}`;
    await createTableFrom(client, { ...input, TableName });
    return TableName;
  }
  const createBlog = () => create(tableDefinition("blog", Articles));
  const createWith = (key: string[], IndexName: string, indexKey: string[]) =>
    create({
      TableName: undefined,
      BillingMode: "PAY_PER_REQUEST",
      KeySchema: keySchema(...key),
      AttributeDefinitions: [...new Set([...key, ...indexKey])].map((AttributeName) => ({
        AttributeName,
        AttributeType: "S",
      })),
      GlobalSecondaryIndexes: [
        { IndexName, KeySchema: keySchema(...indexKey), Projection: { ProjectionType: "ALL" } },
      ],
    });
  const stored = async (TableName: string, key: Record<string, string>) => {
    const Key = Object.fromEntries(Object.entries(key).map(([name, S]) => [name, { S }]));
    return (await client.send(new GetItemCommand({ TableName, Key }))).Item;
  };

  interface Request {
    command: string;
    input: Record<string, unknown>;
  }
  /** The real client, with its requests written down. `inject` may answer in its place. */
  function watched(inject?: (request: Request) => object | undefined) {
    const requests: Request[] = [];
    return {
      inputs: (name: string) =>
        requests.filter(({ command }) => command === `${name}Command`).map(({ input }) => input),
      async send(command: Pick<Request, "input">) {
        const request = { command: command.constructor.name, input: command.input };
        requests.push(request);
        return inject?.(request) ?? client.send(command as never);
      },
    };
  }

  it.each([
    [{ name: "x" }, "the table's name"],
    [{ name: "blog", pk: "" }, "pk of the table"],
    [{ name: "blog", sk: true }, "sk of the table"],
    [{ name: "blog", pk: "id", sk: "id" }, "different attributes"],
    [{ name: "blog", indexes: { byTopic: "GSI1" } }, 'the options of the index "byTopic"'],
    [{ name: "blog", indexes: { byTopic: { name: "a b" } } }, 'the name of the index "byTopic"'],
  ])("refuses the options %j", (options, message) => {
    expect(() => dynamoTable(client, options as never)).toThrow(message);
  });

  it("writes ordinary attributes that the bare client reads", async () => {
    const name = await createBlog();
    await Articles.on(dynamoTable(client, { name })).put({ ...article("notes"), tags: ["engine"] });
    expect(await stored(name, { pk: "author#ada", sk: "article#notes" })).toEqual({
      pk: { S: "author#ada" },
      sk: { S: "article#notes" },
      byTopic_pk: { S: "topic#maths" },
      byTopic_sk: { S: "article#notes" },
      author: { S: "ada" },
      slug: { S: "notes" },
      headline: { S: "Notes" },
      topic: { S: "maths" },
      views: { N: "0" },
      tags: { L: [{ S: "engine" }] },
    });
  });

  it("takes a document client", async () => {
    const name = await createBlog();
    await Articles.on(dynamoTable(DynamoDBDocumentClient.from(client), { name })).put(article("a"));
    expect(await Articles.on(dynamoTable(client, { name })).get({ author: "ada", slug: "a" })).toEqual(
      article("a"),
    );
  });

  it("uses the given names of attributes and indexes", async () => {
    const name = await createWith(["hash", "range"], "GSI1", ["g.pk", "g.sk"]);
    const indexes = { byTopic: { name: "GSI1", pk: "g.pk", sk: "g.sk" } };
    const spy = watched();
    const articles = Articles.on(dynamoTable(spy, { name, pk: "hash", sk: "range", indexes }));
    await articles.putMany([article("a"), article("b"), article("c")]);
    await articles.update({ author: "ada", slug: "b" }, { set: { topic: "looms" } });
    expect(await stored(name, { hash: "author#ada", range: "article#b" })).toMatchObject({
      "g.pk": { S: "topic#looms" },
    });

    const page = (cursor?: string) =>
      articles.index("byTopic").match({ topic: "maths" }, { limit: 1, cursor }).page();
    expect(await page((await page()).cursor)).toEqual({ items: [article("c")], cursor: undefined });
    expect(spy.inputs("DescribeTable")).toHaveLength(1);
  });

  describe("an index on another key's attribute", () => {
    const [pk, sk] = ["author#<author>", "article#<slug>"] as const;

    it("may invert the table's key", async () => {
      const name = await createWith(["pk", "sk"], "inverted", ["sk", "pk"]);
      const table = dynamoTable(client, { name, indexes: { inverted: { pk: "sk", sk: "pk" } } });
      const articles = entity<Article>()({ pk, sk, indexes: { inverted: { pk: sk, sk: pk } } }).on(table);
      const both = [article("a"), { ...article("a"), author: "bob" }];
      await articles.putMany(both);
      const first = await articles.index("inverted").match({ slug: "a" }, { limit: 1 }).page();
      const rest = await articles.index("inverted").match({ slug: "a" }, { cursor: first.cursor }).page();
      expect([...first.items, ...rest.items]).toEqual(both);
    });

    it("may share the partition key, and follows an update", async () => {
      const name = await createWith(["pk", "sk"], "byTopic", ["pk", "byTopic_sk"]);
      const table = dynamoTable(client, { name, indexes: { byTopic: { pk: "pk" } } });
      const articles = entity<Article>()({ pk, sk, indexes: { byTopic: { pk, sk: "topic#<topic>" } } }).on(
        table,
      );
      await articles.put(article("a"));
      const updated = await articles.update({ author: "ada", slug: "a" }, { set: { topic: "music" } });
      const { items } = await articles.index("byTopic").match({ author: "ada", topic: "music" }).page();
      expect(items).toEqual([updated]);
    });

    it("is refused with another template", async () => {
      const table = dynamoTable(client, { name: "unused", indexes: { byTopic: { pk: "pk" } } });
      expect((await failure(Articles.on(table).put(article("a")))).code).toBe("invalid_item");
    });
  });

  it("reads consistently, except on an index", async () => {
    const spy = watched();
    const name = await createBlog();
    const articles = Articles.on(dynamoTable(spy, { name }));
    await articles.get({ author: "ada", slug: "a" });
    await articles.getMany([{ author: "ada", slug: "a" }]);
    await articles.match({ author: "ada" }).page();
    await articles.index("byTopic").match({ topic: "maths" }).page();
    expect(spy.inputs("GetItem")).toMatchObject([{ ConsistentRead: true }]);
    expect(spy.inputs("BatchGetItem")).toMatchObject([
      { RequestItems: { [name]: { ConsistentRead: true } } },
    ]);
    expect(spy.inputs("Query")).toMatchObject([{ ConsistentRead: true }, { ConsistentRead: false }]);
    expect(spy.inputs("DescribeTable")).toHaveLength(1);
  });

  it("asks for as many items as are wanted, then for more", async () => {
    const spy = watched();
    const table = dynamoTable(spy, { name: await createBlog() });
    const notes = entity<Article>()({ pk: "author#<author>", sk: "article#<slug>#note" }).on(table);
    const articles = Articles.on(table);
    await notes.putMany(articlesUpTo(12));
    await articles.put(article("z"));
    expect((await articles.match({ author: "ada" }, { limit: 1 }).page()).items).toEqual([article("z")]);
    expect(spy.inputs("Query").map(({ Limit }) => Limit)).toEqual([2, 8, 32]);
  });

  it("writes no parentheses that the service would call redundant", async () => {
    const spy = watched();
    const articles = Articles.on(dynamoTable(spy, { name: await createBlog() }));
    const either = { any: [{ views: { eq: 1 } }, { all: [{ views: { exists: false } }] }] };
    await articles.put(article("a"), { if: { all: [{ any: [either] }] } });
    await articles.put(article("b"), { if: { all: [{ all: [{ any: [either] }] }, { title: { ne: "x" } }] } });
    expect(spy.inputs("PutItem").map((input) => input.ConditionExpression)).toEqual([
      "#n0 = :v0 OR attribute_not_exists(#n1)",
      "(#n0 = :v0 OR attribute_not_exists(#n1)) AND #n2 <> :v1",
    ]);
  });

  describe("without a sort key", () => {
    it.each([
      ["found out once", {}],
      ["declared", { sk: false, indexes: { byTeam: { sk: false } } }],
    ] as const)("works when that is %s", async (_, options) => {
      const name = await createWith(["pk"], "byTeam", ["byTeam_pk"]);
      const spy = watched();
      const users = Users.on(dynamoTable(spy, { name, ...options }));
      const [ada, bob, cy] = [
        { id: "ada", team: "a" },
        { id: "bob", team: "a" },
        { id: "cy", team: "b" },
      ];
      await Promise.all([users.put(ada), users.putMany([bob, cy])]);
      expect(await stored(name, { pk: "user#ada" })).not.toHaveProperty("sk");
      expect(await users.getMany([{ id: "bob" }, { id: "eve" }, { id: "ada" }])).toEqual([
        bob,
        undefined,
        ada,
      ]);
      expect(await users.update({ id: "cy" }, { set: { team: "c" } })).toEqual({ id: "cy", team: "c" });
      expect((await users.match({ id: "ada" }, { limit: 1 }).page()).items).toEqual([ada]);

      const first = await users.index("byTeam").match({ team: "a" }, { limit: 1 }).page();
      const rest = await users.index("byTeam").match({ team: "a" }, { cursor: first.cursor }).page();
      expect([...first.items, ...rest.items].map(({ id }) => id).sort()).toEqual(["ada", "bob"]);

      expect(await users.remove({ id: "ada" })).toEqual(ada);
      expect(await users.get({ id: "ada" })).toBeUndefined();
      expect(spy.inputs("DescribeTable")).toHaveLength(1);
    });

    it("fills the sort key in on a table that has one", async () => {
      const name = await create(tableDefinition("blog", Users, Articles));
      await Users.on(dynamoTable(client, { name })).put({ id: "ada", team: "a" });
      expect(await stored(name, { pk: "user#ada", sk: "#" })).toMatchObject({ byTeam_sk: { S: "#" } });
    });

    it("refuses an entity that declares one, whose items would overwrite each other", async () => {
      const name = await create(tableDefinition("blog", Users));
      const articles = Articles.on(dynamoTable(client, { name, sk: false }));
      expect((await failure(articles.put(article("a")))).code).toBe("unsupported");
      expect((await failure(articles.get({ author: "ada", slug: "a" }))).code).toBe("unsupported");
      expect((await failure(articles.match({ author: "ada" }).page())).code).toBe("unsupported");
    });
  });

  describe("unprocessed items", () => {
    it("are sent again", async () => {
      let refusals = 3;
      const spy = watched(({ input }) =>
        refusals-- > 0 ? { UnprocessedItems: input.RequestItems } : undefined,
      );
      const articles = Articles.on(dynamoTable(spy, { name: await createBlog() }));
      await articles.putMany(articlesUpTo(30));
      expect((await articles.match({ author: "ada" }).page()).items).toEqual(articlesUpTo(30));
    });

    it("are reported from every batch once retries get nowhere", async () => {
      const name = await createBlog();
      const spy = watched(({ input }) => ({
        UnprocessedItems: { [name]: (input.RequestItems as Record<string, unknown[]>)[name]!.slice(-1) },
      }));
      const error = await failure(Articles.on(dynamoTable(spy, { name })).putMany(articlesUpTo(30)));
      expect(error).toMatchObject({
        code: "backend_failed",
        message: "DynamoDB left 2 of 30 items unprocessed",
        cause: { unprocessed: ["s124", "s129"].map((S) => ({ PutRequest: { Item: { slug: { S } } } })) },
      });
    });

    it("never pass for missing items", async () => {
      const spy = watched(({ input }) => ({ UnprocessedKeys: input.RequestItems }));
      const articles = Articles.on(dynamoTable(spy, { name: "blog" }));
      const error = await failure(articles.getMany([{ author: "ada", slug: "a" }]));
      expect(error).toMatchObject({
        code: "backend_failed",
        message: "DynamoDB left 1 of 1 items unprocessed",
      });
    });
  });

  describe("failures", () => {
    const key = { author: "ada", slug: "a" };

    it("calls an update that outgrows the limit too_large", async () => {
      const articles = Articles.on(dynamoTable(client, { name: await createBlog() }));
      const tags = ["x".repeat(300_000)];
      await articles.put({ ...article("a"), tags });
      expect((await failure(articles.update(key, { append: { tags } }))).code).toBe("too_large");
    });

    it("calls adding to another type invalid_item", async () => {
      const TableName = await createBlog();
      const Item = { pk: { S: "author#ada" }, sk: { S: "article#a" }, views: { S: "many" } };
      await client.send(new PutItemCommand({ TableName, Item }));
      const articles = Articles.on(dynamoTable(client, { name: TableName }));
      expect((await failure(articles.update(key, { add: { views: 1 } }))).code).toBe("invalid_item");
    });

    // dynalite does not check the result of an addition.
    it.each([
      [
        "Number overflow. Attempting to store a number with magnitude larger than supported range",
        "invalid_item",
      ],
      ["The parameter cannot be converted to a numeric value: secret", "backend_failed"],
    ])("keeps the text %j in the cause", async (message, code) => {
      const cause = Object.assign(new Error(message), { name: "ValidationException" });
      const articles = Articles.on(
        dynamoTable(
          watched(() => Promise.reject(cause)),
          { name: "blog" },
        ),
      );
      const error = await failure(articles.update(key, { add: { views: 1 } }));
      expect(error).toMatchObject({ code, cause });
      expect(error.message).not.toContain(message);
    });

    it("points to the options when the table's keys or indexes differ", async () => {
      const name = await createWith(["PK", "SK"], "GSI1", ["G"]);
      const { message } = await failure(Articles.on(dynamoTable(client, { name })).get(key));
      expect(message).toMatch(/other key attributes.*pk: "PK", sk: "SK"/);
      const articles = Articles.on(dynamoTable(client, { name, pk: "PK", sk: "SK" }));
      const page = articles.index("byTopic").match({ topic: "maths" }).page();
      expect((await failure(page)).message).toContain("no such index");
    });

    it("names a missing table, and finds it once it is there", async () => {
      const name = `table${tables + 1}`;
      const users = Users.on(dynamoTable(client, { name }));
      const error = await failure(users.get({ id: "ada" }));
      expect(error.code).toBe("backend_failed");
      expect(error.message).toContain(`"${name}" does not exist`);
      await create(tableDefinition(name, Users));
      expect(await users.get({ id: "ada" })).toBeUndefined();
    });

    it("fails during an outage, and works after it", async () => {
      const articles = Articles.on(dynamoTable(client, { name: await createBlog() }));
      await articles.put(article("a"));
      await server.stop();
      try {
        expect((await failure(articles.get(key))).code).toBe("backend_failed");
        expect((await failure(articles.match({ author: "ada" }).page())).code).toBe("backend_failed");
      } finally {
        await server.start();
      }
      expect(await articles.get(key)).toEqual(article("a"));
    });
  });
});

it("an entity that a table refuses does not claim its keys", () => {
  const table = dynamoTable(dynamodbClient({ port: 1 }), { name: "blog" });
  const declare = entity<{ id: string }>();
  expect(() => declare({ pk: "a#<id>", indexes: { "by id": { pk: "<id>" } } }).on(table)).toThrow("by id");
  expect(declare({ pk: "a#<id>", indexes: { byId: { pk: "<id>" } } }).on(table)).toHaveProperty("put");
});
