// Tables that the options describe wrongly, and items that the DocumentClient and fogfish/dynamo lay out.
import {
  DeleteTableCommand,
  GetItemCommand,
  PutItemCommand,
  type DynamoDBClient,
} from "@aws-sdk/client-dynamodb";
import { DynamoDBDocumentClient, GetCommand, PutCommand, ScanCommand } from "@aws-sdk/lib-dynamodb";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { connectTable } from "../../../src/connect/index.js";
import { dynamoTable } from "../../../src/table/dynamodb/index.js";
import { entity } from "../../../src/table/index.js";
import { dynamodbClient } from "../../support/dynamodb.js";
import { describeServer } from "../../support/servers.js";
import { all, createKeyed, outcome, pages } from "../suite-support.js";

describeServer("dynalite", "an existing table", (server) => {
  let client: DynamoDBClient;
  let documents: DynamoDBDocumentClient;
  beforeAll(() => {
    client = dynamodbClient(server);
    documents = DynamoDBDocumentClient.from(client);
    vi.stubEnv("AWS_ACCESS_KEY_ID", "test");
    vi.stubEnv("AWS_SECRET_ACCESS_KEY", "test");
  });
  afterAll(() => {
    client.destroy();
    vi.unstubAllEnvs();
  });
  const write = (TableName: string, Item: object) => documents.send(new PutCommand({ TableName, Item }));
  const itemsOf = async (TableName: string) => (await documents.send(new ScanCommand({ TableName }))).Items;
  const open = (path: string, query = "") =>
    connectTable(`ddb:///${path}?region=us-east-1&endpoint=http://127.0.0.1:${server.port}${query}`);

  describe("with ids only inside its keys", () => {
    const Users = entity<{ user: string; name: string }>()({
      pk: "USER#<user>",
      sk: "PROFILE",
      escape: false,
    });
    const table = () => dynamoTable(client, { name: "app", pk: "PK", sk: "SK" });
    const bob = { user: "bob", name: "Bob" };
    beforeAll(async () => {
      await createKeyed(client, "app", ["PK", "SK"]);
      await write("app", { PK: "USER#bob", SK: "PROFILE", name: "Bob" });
    });

    test("every read gives the id, and a create-only put leaves the item alone", async () => {
      const users = Users.on(table());
      const put = users.put({ user: "bob", name: "Other" }, { if: { user: { exists: false } } });
      expect(await outcome(() => put)).toBe("condition_failed");
      expect(await users.get({ user: "bob" })).toEqual(bob);
      expect(await users.getMany([{ user: "bob" }])).toEqual([bob]);
      expect(await all(users.match({ user: "bob" }, { filter: { user: { exists: true } } }))).toEqual([bob]);
      expect(await all(users.scan({ filter: { user: { eq: "bob" } } }))).toEqual([bob]);
    });

    test.each([
      [{ exists: true }, "ok"],
      [{ eq: "bob" }, "ok"],
      [{ ne: "eve" }, "ok"],
      [{ beginsWith: "b" }, "ok"],
      [{ ne: "bob" }, "condition_failed"],
      [{ eq: "eve" }, "condition_failed"],
    ])("a test %j of the id is %s", async (user, expected) => {
      expect(
        await outcome(() => Users.on(table()).update(bob, { set: { name: "Bob" } }, { if: { user } })),
      ).toBe(expected);
    });

    test("a test of the id fails where there is no item", async () => {
      const put = () => Users.on(table()).put({ user: "eve", name: "Eve" }, { if: { user: { eq: "eve" } } });
      expect(await outcome(put)).toBe("condition_failed");
    });

    test("the caller's key tells the spelling and type of a field, and where an unescaped key is cut", async () => {
      await write("app", { PK: "SHOP#7", SK: "10:30:a" });
      const Sales = entity<{ shopId: number; at: string; id: string }>()({
        pk: "SHOP#<shop_id>",
        sk: "<at>:<id>",
        escape: false,
      });
      const key = { shopId: 7, at: "10:30", id: "a" };
      expect(await Sales.on(table()).get(key)).toEqual(key);
    });

    test("toItem, toKey and fromItem are what the SDK's commands take and give", async () => {
      const users = Users.on(table());
      const ann = { user: "Ann Lee", name: "Ann" };
      await client.send(new PutItemCommand({ TableName: "app", Item: users.toItem(ann) }));
      const { Item } = await client.send(new GetItemCommand({ TableName: "app", Key: users.toKey(ann) }));
      expect(users.fromItem(Item)).toEqual(ann);
      const Key = { PK: "USER#Ann Lee", SK: "PROFILE" };
      expect((await documents.send(new GetCommand({ TableName: "app", Key }))).Item).toEqual({
        ...Key,
        ...ann,
      });
    });
  });

  describe("that differs from the options", () => {
    const declare = entity<{ id: string; topic?: string; title: string }>();
    const Posts = declare({
      pk: "post#<id>",
      sk: "post",
      indexes: { byTopic: { pk: "topic#<topic>", sk: "<id>" } },
    });
    const post = { id: "a", topic: "tea", title: "Oolong" };
    const failing = (error: Error) => {
      const commands: string[] = [];
      const send = (command: object) => {
        commands.push(command.constructor.name);
        return commands.at(-1) === "DescribeTableCommand"
          ? Promise.reject(error)
          : client.send(command as never);
      };
      return { commands, send };
    };
    beforeAll(() =>
      Promise.all([
        createKeyed(client, "flat", ["pk"]),
        createKeyed(client, "plain", ["pk", "sk"]),
        createKeyed(client, "other", ["pk", "sk"], { GSI1: ["GSI1PK", "GSI1SK"] }),
        createKeyed(client, "renamed", ["pk", "sk"], { byTopic: ["G1", "G2"] }),
        createKeyed(
          client,
          "keys",
          ["pk", "sk"],
          { byTopic: ["byTopic_pk", "byTopic_sk"] },
          { ProjectionType: "KEYS_ONLY" },
        ),
        createKeyed(
          client,
          "some",
          ["pk", "sk"],
          { byTopic: ["byTopic_pk", "byTopic_sk"] },
          { ProjectionType: "INCLUDE", NonKeyAttributes: ["topic"] },
        ),
      ]),
    );

    test("an entity with an sk is refused where there is no sort key, and one without is not", async () => {
      const table = dynamoTable(client, { name: "flat" });
      await expect(Posts.on(table).put(post)).rejects.toThrow("the table has no sort key");
      await expect(Posts.on(table).putMany([post])).rejects.toThrow("the table has no sort key");
      expect(await itemsOf("flat")).toEqual([]);
      const Notes = declare({ pk: "note#<id>" });
      expect(() => Notes.on(dynamoTable(client, { name: "flat" })).toKey(post)).toThrow(
        "give dynamoTable the option sk",
      );
      expect(Notes.on(table).toKey(post)).toEqual({ pk: { S: "note#a" } });
      await Notes.on(await open("flat", "&sk=false")).update(post, { set: { title: "" } }, { upsert: true });
      expect(await itemsOf("flat")).toEqual([{ pk: "note#a", id: "a", title: "" }]);
    });

    test.each([
      ["other", '{ name: "GSI1", pk: "GSI1PK", sk: "GSI1SK" }'],
      ["renamed", '{ pk: "G1", sk: "G2" }'],
    ])("on %s, only the writes that would miss the real index are refused", async (name, advice) => {
      const posts = Posts.on(dynamoTable(client, { name }));
      await posts.put({ id: "a", title: "Draft" });
      await expect(posts.put(post)).rejects.toThrow(advice);
      await expect(posts.putMany([post])).rejects.toThrow(advice);
      await expect(posts.update(post, { set: { topic: "tea" } })).rejects.toThrow(advice);
      await expect(posts.update(post, { remove: ["topic"] })).rejects.toThrow(advice);
      expect(await posts.update(post, { set: { title: "Green" } })).toEqual({ id: "a", title: "Green" });
    });

    test("an index can be filled before it is created", async () => {
      await Posts.on(dynamoTable(client, { name: "plain" })).put(post);
      expect(await itemsOf("plain")).toMatchObject([{ byTopic_pk: "topic#tea" }]);
    });

    test("a KEYS_ONLY index can be written and counted, but not matched", async () => {
      const posts = Posts.on(dynamoTable(client, { name: "keys" }));
      await posts.put(post);
      const byTopic = posts.index("byTopic");
      expect(await byTopic.count({ topic: "tea" })).toBe(1);
      await expect(byTopic.match({ topic: "tea" }).page()).rejects.toThrow("KEYS_ONLY");
      await expect(byTopic.count({ topic: "tea" }, { consistent: true })).rejects.toThrow(
        "no consistent reads",
      );
    });

    test("an index with some attributes gives whole items", async () => {
      const posts = Posts.on(dynamoTable(client, { name: "some" }));
      await posts.putMany([post, { ...post, id: "b", title: "Assam" }]);
      const filter = { title: { eq: "Oolong" } };
      expect(await all(posts.index("byTopic").match({ topic: "tea" }, { filter }))).toEqual([post]);
    });

    test("without leave to describe it, the table is asked once and then trusted", async () => {
      const denied = failing(
        Object.assign(new Error("no"), { name: "AccessDeniedException", $metadata: {} }),
      );
      const posts = Posts.on(dynamoTable(denied, { name: "keys" }));
      await Promise.all([posts.put(post), posts.get(post)]);
      expect(await posts.get(post)).toEqual(post);
      expect(denied.commands.filter((name) => name === "DescribeTableCommand")).toHaveLength(1);
    });

    test("nothing is written unchecked after a passing failure", async () => {
      const busy = failing(Object.assign(new Error("busy"), { name: "ThrottlingException", $metadata: {} }));
      expect(await outcome(() => Posts.on(dynamoTable(busy, { name: "flat" })).put(post))).toBe(
        "backend_failed",
      );
      expect(busy.commands).toEqual(["DescribeTableCommand"]);
    });

    test("a table that is corrected is looked at again", async () => {
      const posts = Posts.on(dynamoTable(client, { name: "later" }));
      await createKeyed(client, "later", ["PK"]);
      await expect(posts.put(post)).rejects.toThrow('{ pk: "PK", sk: false }');
      await client.send(new DeleteTableCommand({ TableName: "later" }));
      await vi.waitFor(() => createKeyed(client, "later", ["pk", "sk"]), { timeout: 30_000 });
      await posts.put(post);
      expect(await posts.get(post)).toEqual(post);
    });

    test("consistent: false reaches the server", async () => {
      const send = vi.fn((command: { input: object }) => client.send(command as never));
      const posts = Posts.on(dynamoTable({ send }, { name: "plain" }));
      const options = { consistent: false };
      await posts.get(post, options);
      await posts.getMany([post], options);
      await posts.count({ id: "a" }, options);
      await posts.scan(options).page();
      expect(
        JSON.stringify(send.mock.calls.map(([{ input }]) => input)).match(/"ConsistentRead":false/g),
      ).toHaveLength(4);
    });
  });

  describe("of fogfish/dynamo", () => {
    interface Article {
      author: string;
      id: string;
      category: string;
      year: string;
    }
    const declare = entity<Article>();
    const stored = { escape: false, attributes: { author: "prefix", id: "suffix" } } as const;
    const Articles = declare({ pk: "<author>", sk: "<id>", ...stored });
    const articles = ["C", "C/D", "C/E/F", "G"].map((path, n) => ({
      author: "author:neumann",
      id: `article:${path}`,
      category: "Computer Science",
      year: n ? "1945" : "1950",
    }));
    beforeAll(async () => {
      await createKeyed(client, "library", ["prefix", "suffix"], {
        "by-category": ["category", "year"],
        "by-year": ["prefix", "year"],
      });
      for (const { author, id, ...rest } of articles)
        await write("library", { prefix: author, suffix: id, ...rest });
    });

    test.each(["", "&prefix=prefix&suffix=suffix"])(
      "its fields are its keys, with the query %j",
      async (query) => {
        const table = await open("library", query);
        const bound = Articles.on(table);
        const before = await itemsOf("library");
        await bound.put(articles[0]!);
        expect(await itemsOf("library")).toEqual(before);
        expect(await bound.update(articles[0]!, { set: { year: "1950" } }, { upsert: true })).toEqual(
          articles[0],
        );
        expect(await all(bound.match({ author: "author:neumann" }, { beginsWith: "article:C" }))).toEqual(
          articles.slice(0, 3),
        );
        table.close();
      },
    );

    test("a URL with an index reads that index, page by page", async () => {
      const table = await open("library/by-category", "&prefix=category&suffix=year");
      const bound = declare({ pk: "<category>", sk: "<year>", ...stored }).on(table);
      const found = await pages((from) =>
        bound.match({ category: "Computer Science" }, { ...from, limit: 1 }),
      );
      expect(found.flat().toSorted((a, b) => (a.id < b.id ? -1 : 1))).toEqual(articles);
      expect(found.at(-1)).toEqual([articles[0]]);
      await expect(bound.put(articles[0]!)).rejects.toThrow("the URL names an index");
      table.close();

      const local = await open("library/by-year", "&suffix=year");
      const byYear = declare({ pk: "<author>", sk: "<year>", ...stored }).on(local);
      expect(await byYear.count({ author: "author:neumann" }, { range: { lt: "1950" } })).toBe(3);
      local.close();
    });

    test.each([
      ["library/a/b", "", "expected ddb:///table"],
      ["library", "&pk=a&prefix=b", "give only one"],
    ])("%s%s is refused", async (path, query, message) => {
      await expect(open(path, query)).rejects.toThrow(message);
    });
  });
});
