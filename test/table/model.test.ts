import fc from "fast-check";
import { afterAll, beforeAll, expect, test } from "vitest";
import { dynamoTable, tableDefinition } from "../../src/table/dynamodb/index.js";
import { entity, memoryTable } from "../../src/table/index.js";
import { createTableFrom, dynamodbClient } from "../support/dynamodb.js";
import { describeServer } from "../support/servers.js";
import { all, codeOf, pages } from "./suite-support.js";

interface Row {
  run: number;
  group: string;
  id: number;
  n?: number;
  text?: string;
  topic?: string;
  tags?: Set<string>;
  list?: number[];
}

// The index's sort key holds the whole key, since DynamoDB leaves the order of ties open.
const Rows = entity<Row>()({
  pk: "run#<run>",
  sk: "<group>#<id:sortable>",
  indexes: { byTopic: { pk: "<run>#<topic>", sk: "<id:sortable>#<group>" } },
  attributes: { text: "a.b" },
});
type Step = (rows: ReturnType<typeof Rows.on>, run: number) => Promise<unknown>;

const some = <T>(fields: { [K in keyof T]: fc.Arbitrary<T[K]> }) =>
  fc.record(fields, { requiredKeys: [], noNullPrototype: true });
const one = (fields: Record<string, fc.Arbitrary<unknown>>) =>
  fc.oneof(...Object.entries(fields).map(([name, value]) => value.map((v) => ({ [name]: v }))));
const few = <T>(value: fc.Arbitrary<T>) => fc.array(value, { minLength: 1, maxLength: 3 });

const group = fc.constantFrom("a", "a#");
const id = fc.constantFrom(-5, 9, 15);
const n = fc.constantFrom(-1, 0, 0.1, 0.2, 2, 10);
// ASCII only: dynalite compares text as UTF-16, DynamoDB as UTF-8.
const text = fc.constantFrom("a", "ab", "B", "b");
const topic = fc.constantFrom("x", "xy");
const tags = few(text).map((values) => new Set(values));
const key = fc.record({ group, id });
const row = fc.tuple(key, some({ n, text, topic, tags, list: few(n) })).map(([a, b]) => ({ ...a, ...b }));

const exists = fc.boolean();
const ordered = (v: fc.Arbitrary<unknown>) => ({
  ...{ eq: v, ne: v, lt: v, lte: v, gt: v, gte: v },
  ...{ exists, in: few(v), between: fc.tuple(v, v) },
});
// No `eq` on a list or set: dynalite does not compare those by content, as DynamoDB does.
const simple = one({
  n: one(ordered(n)),
  text: one({ ...ordered(text), beginsWith: text, contains: text }),
  tags: one({ exists, contains: text }),
  list: one({ exists, contains: n }),
  id: one({ exists }),
});
const options = some({ if: fc.oneof(simple, one({ any: few(simple), all: few(simple) })) });
const update = few(
  one({
    set: one({ n, text, topic, tags }),
    add: one({ n, tags }),
    append: one({ list: few(n) }),
    remove: fc.subarray(["n", "text", "topic", "tags", "list"], { minLength: 1, maxLength: 2 }),
  }),
).map((clauses) => clauses.reduce((a, b) => ({ ...a, ...b })));
const paging = fc.record({ limit: fc.integer({ min: 1, max: 4 }), reverse: fc.boolean() });
const range = some({ range: fc.oneof(one({ gt: id, gte: id, lt: id }), fc.record({ gte: id, lte: id })) });

function step<T extends unknown[]>(
  name: string,
  inputs: { [K in keyof T]: fc.Arbitrary<T[K]> },
  make: (...input: T) => Step,
) {
  return fc.tuple<T>(...inputs).map((input) => ({ name, input, act: make(...input) }));
}

const updating = step(
  "update",
  [key, update, options],
  (k, u, o) => (t, run) => t.update({ run, ...k }, u, o),
);
const steps = fc.oneof(
  updating,
  updating,
  updating,
  step("put", [row, options], (r, o) => (t, run) => t.put({ run, ...r }, o)),
  step("get", [key], (k) => (t, run) => t.get({ run, ...k })),
  step("remove", [key, options], (k, o) => (t, run) => t.remove({ run, ...k }, o)),
  step("putMany", [few(row)], (rs) => (t, run) => t.putMany(rs.map((r) => ({ run, ...r })))),
  step("getMany", [few(key)], (ks) => (t, run) => t.getMany(ks.map((k) => ({ run, ...k })))),
  step("removeMany", [key], (k) => (t, run) => t.removeMany([{ run, ...k }])),
  step(
    "match",
    [group, paging, range],
    (group, p, r) => (t, run) => pages((from) => t.match({ run, group }, { ...p, ...r, ...from })),
  ),
  step(
    "index",
    [topic, paging, range],
    (topic, p, r) => (t, run) =>
      pages((from) => t.index("byTopic").match({ run, topic }, { ...p, ...r, ...from })),
  ),
);

describeServer("dynalite", "memoryTable as a model of DynamoDB", (server) => {
  let client: ReturnType<typeof dynamodbClient>;
  beforeAll(async () => {
    client = dynamodbClient(server);
    await createTableFrom(client, tableDefinition("model", Rows));
  });
  afterAll(() => client.destroy());

  test("random operations give the same results and errors", async () => {
    const [model, real] = [Rows.on(memoryTable()), Rows.on(dynamoTable(client, { name: "model" }))];
    const errors = new Set<string>();
    let runs = 0;
    const sequences = fc.array(steps, { minLength: 30, maxLength: 40 });
    await fc.assert(
      fc.asyncProperty(fc.array(row, { minLength: 6 }), sequences, async (start, sequence) => {
        const run = runs++;
        for (const rows of [model, real]) await rows.putMany(start.map((r) => ({ run, ...r })));
        for (const { name, input, act } of sequence) {
          const expected = await act(model, run).catch(codeOf);
          expect(await act(real, run).catch(codeOf), `${name} ${fc.stringify(input)}`).toEqual(expected);
          if (typeof expected === "string") errors.add(expected);
        }
        expect(await all(real.match({ run }))).toEqual(await all(model.match({ run })));
      }),
      { seed: 20_251, numRuns: 20, endOnFailure: true },
    );
    expect([...errors].sort()).toEqual(["condition_failed", "invalid_item", "not_found"]);
  });
});
