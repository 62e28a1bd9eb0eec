import { Readable } from "node:stream";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { type DumpOptions, readDump } from "../../src/audit/dump.js";

async function read(text: string, options: DumpOptions = {}, chunkSize = 7) {
  const bytes = Buffer.from(text);
  const chunks = Array.from({ length: Math.ceil(bytes.length / chunkSize) }, (_, index) =>
    bytes.subarray(index * chunkSize, (index + 1) * chunkSize),
  );
  const notices: string[] = [];
  const keys: string[] = [];
  for await (const key of readDump(Readable.from(chunks), {
    ...options,
    onNotice: (line) => notices.push(line),
  }))
    keys.push(key);
  return { keys, notice: notices.join("\n") };
}

const pretty = (value: unknown) => `${JSON.stringify(value, undefined, 2)}\n`;
const scan = (Items: object[], more = {}) =>
  pretty({ Items, Count: 2, ScannedCount: 2, ConsumedCapacity: null, ...more });
const item = (key: string) => `key=${key} exp=-1 la=1797872647 cas=2 fetch=no cls=1 size=61\n`;
const WRANGLER = pretty([
  { name: "a:1" },
  { name: "b:2", expiration: 1797872747, metadata: { keys: ["x"] } },
]);
const ITEMS = [
  { value: { B: "eA==" }, pk: { S: "a:1" } },
  { pk: { S: "b:2" }, Items: { L: [] } },
];

describe("reads a:1 and b:2", () => {
  test.each<[string, string, DumpOptions?]>([
    ["a header with a number and a colon", "key,2024,Seen: UTC\na:1,5,x\nb:2,6,y\n"],
    ["a header whose word recurs below", "key,value\na:1,value\nb:2,x\n"],
    ["redis-cli --csv with empty pages of SCAN", '"12",\n"7","a:1"\n"9",\n"3","b:2"\n"0",\n'],
    ["CSV", "key,ttl\na:1,60\nb:2,-1\n"],
    ["semicolons", "Type;Key Name;Size (KB)\r\nhash;a:1;1,5\r\nset;b:2;2,5\r\n"],
    ["tabs", "\ufeffkey\tttl\na:1\t60\nb:2\t\n"],
    ["quoted cells", '"key","note"\n"a:1","x,\n""y"""\n"b:2",""\n'],
    ["padded cells", "db, key\n0, a:1\n0, b:2"],
    ["Excel's separator line and empty rows", "sep=;\nkey;ttl\na:1;1\n;\n\nb:2;2\n;\n"],
    ["joined files", "key,ttl\na:1,60\nkey,ttl\nb:2,60\n"],
    ["a column by name", "entry,size\na:1,5\nb:2,6", { column: "entry" }],
    ["a column by number", "0,a:1\n0,b:2", { column: "2" }],
    ["CSV with no header, when told", "a:1,60\nb:2,60", { format: "csv" }],
    ["a JSON array", '["a:1","b:2"]\n'],
    ["an indented array", pretty(["a:1", "b:2"])],
    ["an array from each node", '["a:1"]\n[]\n["b:2"]\n'],
    ["SCAN replies as JSON", '["17",["a:1"]]\n["0",["b:2"]]\n'],
    ["redis-cli --csv", '"a:1","b:2"\n'],
    ["SCAN replies as CSV", '"17","a:1"\n"0","b:2"\n'],
    ["wrangler", WRANGLER],
    ["a DynamoDB scan", scan(ITEMS)],
    [
      "a scan's pages",
      scan([ITEMS[0]!], { NextToken: "x" }) + JSON.stringify({ Count: 1, Items: [ITEMS[1]] }),
    ],
    ["a scan of one attribute", scan([{ id: { S: "a:1" } }, { id: { S: "b:2" } }])],
    [
      "an attribute by name",
      scan(["a:1", "b:2"].map((S) => ({ pk: { S: "x" }, sk: { S } }))),
      { column: "sk" },
    ],
    ["a DynamoDB export", ITEMS.map((Item) => JSON.stringify({ Item })).join("\n")],
    ["a metadump", `${item("a%3A1")}${item("b%3A2")}END\r\n`],
  ])("from %s", async (_, text, options) => {
    expect(await read(text, options)).toEqual({ keys: ["a:1", "b:2"], notice: "" });
  });

  test.each([
    ["one column", 'key\na:1\n"b:2"', 'under "key"'],
    ["a column called name", "name,size\na:1,5\nb:2,6", 'under "name"'],
    ["CSV under a title", "Export of 3 May\n\nkey,ttl\na:1,1\nb:2,2", "skipped 1 line"],
    ["CSV with a row that has no key", "key,ttl\na:1,1\n,5\nb:2,2", "1 row of the CSV with no key"],
    ["wrangler under a warning", `Proxy environment variables detected.\n${WRANGLER}`, "skipped 1 line"],
    ["a scan under a comment", `// 3 May\n${scan(ITEMS)}`, "skipped 1 line"],
    ["one page of SCAN as JSON", '["17",["a:1","b:2"]]', "lacks some keys"],
    ["one page of SCAN as CSV", '"17","a:1","b:2"', "lacks some keys"],
    ["one page of a DynamoDB scan", scan(ITEMS, { LastEvaluatedKey: ITEMS[1] }), "lacks some keys"],
    ["a metadump that was cut short", item("a%3A1") + item("b%3A2"), "END"],
  ])("with a notice from %s", async (_, text, notice) => {
    expect(await read(text)).toEqual({ keys: ["a:1", "b:2"], notice: expect.stringContaining(notice) });
  });
});

test.each([
  ["geo:1,2\nuser:1\nuser:2", ""],
  ["{user:1}:cart\n{user:2}:cart", ""],
  ['{"id":1}:cart\n{"id":2}:cart', ""],
  ['{"id":1}:1', ""],
  ["[eu]:1\n[us]:2", ""],
  ["{\nuser:1", ""],
  ["user:1\nkey,value\nuser:2\nuser:3", ""],
  ["key=a\nkey=b", ""],
  ["geo:1,2\ngeo:3,4", "looks like CSV with no header"],
  ["name,ann\nname,bob", "looks like CSV with no header"],
  ["a:1\t60\nb:2\t60", "looks like CSV with no header"],
  ['"a:1","60"\n"b:2","60"', "looks like CSV with no header"],
  ['{"id":1}\n{"id":2}', "looks like JSON"],
  ['["todos",{"status":"done"}]\n["todos",{"status":"open"}]', "looks like JSON"],
  ['["user:1","posts"]\n["user:2","posts"]', "looks like JSON"],
  ['[{"id":"a"}]\n[{"id":"b"}]', "looks like JSON"],
  ['{"q":"a","keys":["x"]}\n{"q":"b","keys":["y"]}', "looks like JSON"],
  ['{"id":1}\n{"keys":["a"]}', "looks like JSON"],
  ['wrangler 3\n-----\n[{"name":"a:1"}]', "the last looks like JSON"],
  ["a:1\nb:2\nc:3\ncache,keys\ngeo:1,2\ngeo:2,2", ""],
  ['["todos",1]\n["todos",2]', "looks like JSON"],
])("keeps %j a plain dump", async (text, notice) => {
  expect(await read(text)).toEqual({
    keys: text.split("\n"),
    notice: notice && expect.stringContaining(notice),
  });
});

test("--input plain settles a doubt, and silences the notice", async () => {
  for (const text of ["key,ttl\na:1,60", "geo:1,2\ngeo:3,4", '["a:1"]'])
    expect(await read(text, { format: "plain" })).toEqual({ keys: text.split("\n"), notice: "" });
});

test.each(["[]\n", scan([]), "key,ttl\n", '"0",\n', "END\r\n"])("%j holds no keys", async (text) => {
  expect(await read(text)).toEqual({ keys: [], notice: "" });
});

test.each<[string, string, DumpOptions?]>([
  ["entry,size\na:1,5\nb:2,6", 'CSV with the columns "entry", "size"'],
  ["key,ttl\na:1,5", "--column size is not in the CSV", { column: "size" }],
  ['key,ttl\na:1,5\n"b:2,6', "not valid CSV"],
  ['["a:1","b', "cut short"],
  ['[\n  "a:1",\n]', "not valid JSON"],
  ['["todos",{"status":"done"}]', "mixes strings and objects"],
  ["entry;size\na:1;5\nflag;6\nb:2;6", 'CSV with the columns "entry", "size"'],
  ['["a:1",2]', "other than strings"],
  [scan([{ Artist: { S: "a" }, name: { S: "b" } }]), 'DynamoDB JSON whose items have "Artist", "name"'],
  [scan(ITEMS), 'no item of the JSON has text in "id"', { column: "id" }],
  ["a:1\nb:2", "is not JSON", { format: "json" }],
  ["a:1\nb:2", "redis-cli --csv", { format: "redis-csv" }],
  ["a:1\nb:2", "not a Memcached metadump", { format: "metadump" }],
  ["a:1\nb:2", "--column is for CSV and JSON", { column: "key" }],
  ['error:"NOAUTH Authentication required."\n', "redis-cli: NOAUTH"],
  ['ERROR,"NOAUTH Authentication required."\n', "redis-cli: NOAUTH"],
  ["BADCLASS invalid class id\r\n", "error from Memcached"],
])("refuses %j", async (text, message, options) => {
  await expect(read(text, options)).rejects.toMatchObject({
    name: "UsageError",
    message: expect.stringContaining(message),
  });
});

test("any keys come back from dumps longer than the sample, wherever the chunks end", async () => {
  const filler = Array.from({ length: 2000 }, (_, index) => `filler:${"x".repeat(30)}:${index}`);
  const unit = fc.constantFrom(...'a,;"\\[]{}\n\t é😀');
  const cQuoted = (key: string) => `"${key.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"`;
  const writers = [
    (keys: string[]) => JSON.stringify(keys),
    (keys: string[]) => pretty(keys.map((name) => ({ name }))),
    (keys: string[]) => scan(keys.map((S) => ({ pk: { S } }))),
    (keys: string[]) => `key,n\n${keys.map((key) => `"${key.replaceAll('"', '""')}",1\n`).join("")}`,
    (keys: string[]) => keys.map(cQuoted).join(),
    (keys: string[]) => keys.map((key) => item(encodeURIComponent(key))).join(""),
  ];
  const odd = fc.array(
    fc.string({ unit }).map((text) => `k:${text}`),
    { minLength: 20, maxLength: 30 },
  );
  await fc.assert(
    fc.asyncProperty(odd, fc.integer({ min: 20, max: 200 }), async (some, chunkSize) => {
      const keys = [...some, ...filler, ...some];
      for (const write of writers) expect((await read(write(keys), {}, chunkSize)).keys).toEqual(keys);
    }),
    { seed: 17, numRuns: 4 },
  );
});
