// Times building and parsing in this process, and prints JSON. With --closures no code is generated.
import { format } from "node:util";
import { createRedisKey } from "create-redis-key";
import { createConversions, Entity } from "electrodb";
import { dynamicSchema, schema } from "keyschema";
import { compile, match } from "path-to-regexp";
import redisKey from "redis-key";
import { compare, type Timing } from "./support/compare.js";
import { flat, inputs, type Row } from "./support/inputs.js";

export type KeyTimings = Record<"build" | "partial" | "parse", Record<string, Record<string, Timing>>>;

const withoutPeers = process.argv.includes("--closures");
Object.assign(globalThis, { KEYSCHEMA_NO_CODEGEN: withoutPeers });

/** Makes the code that all schemas share see many of them, as it does in a real program. */
function warmOtherSchemas(): unknown[] {
  const kinds = ["", ":int", ":pad(8)", ":sortable", ":number", ""];
  const rows = Object.values(inputs).flat();
  return Array.from({ length: 24 }, (_, n) => {
    const other = dynamicSchema(
      `other${n}:<a${n}${n % 3 ? "" : ":lower"}>${n % 4 ? ":" : "_"}<user_id${kinds[n % 6]}>:<c${n}>`,
    );
    const { make } = other.toFormat();
    const bound = other.partial({ [`a${n}`]: "bound", userId: n });
    for (const { tenantId, userId, item } of rows) {
      other.parse(other.build({ [`a${n}`]: tenantId, userId, [`c${n}`]: item }));
      make(tenantId, userId, item);
      bound({ [`c${n}`]: item });
    }
    return other;
  });
}

/** A loop that looks each key up in a Map. Each has its own code, so that it has its own call site. */
function lookUpEach(rows: readonly Row[], key: (row: Row) => string): () => unknown {
  const stored = new Map(flat(rows.map(key)).map((text) => [text, 1]));
  const source = `return () => { let n = 0; for (const row of rows) n += stored.get(key(row)); return n; } // ${Math.random()}`;
  return new Function("rows", "stored", "key", source)(rows, stored, key) as () => unknown;
}

function compareKeys(
  rows: readonly Row[],
  builders: Record<string, (row: Row) => string>,
): Promise<Record<string, Timing>> {
  return compare(
    Object.fromEntries(Object.entries(builders).map(([name, key]) => [name, lookUpEach(rows, key)])),
  );
}

const others = warmOtherSchemas();
const itemKey = schema<Row>()("tenant:<tenant_id>:user:<user_id>:<item>");
const itemFormat = itemKey.toFormat();
const toPath = compile("/tenant/:tenantId/user/:userId/:item");
const matchPath = match("/tenant/:tenantId/user/:userId/:item");
const electro = createConversions(
  new Entity(
    {
      model: { entity: "item", service: "bench", version: "1" },
      attributes: { tenantId: { type: "string" }, userId: { type: "number" }, item: { type: "string" } },
      indexes: {
        primary: { pk: { field: "pk", composite: ["tenantId", "userId", "item"], casing: "none" } },
      },
    },
    { table: "bench" },
  ),
);
const escape = encodeURIComponent;
const pathOf = (row: Row): string =>
  toPath({ tenantId: row.tenantId, userId: String(row.userId), item: row.item });

const builders: Record<string, (row: Row) => string> = {
  "template literal": (row) => `tenant:${row.tenantId}:user:${row.userId}:${row.item}`,
  build: (row) => itemKey.build(row),
  make: (row) => itemFormat.make(row.tenantId, row.userId, row.item),
  encodeURIComponent: (row) => `tenant:${escape(row.tenantId)}:user:${row.userId}:${escape(row.item)}`,
};
const peers: typeof builders = {
  // `build` returns a flat string, which a Map reads faster. This is the literal with the same head start.
  "flattened literal": (row) => {
    const key = `tenant:${row.tenantId}:user:${row.userId}:${row.item}`;
    return key.charCodeAt(0) >= 0 ? key : "";
  },
  "util.format": (row) => format("tenant:%s:user:%d:%s", row.tenantId, row.userId, row.item),
  "path-to-regexp": pathOf,
  "create-redis-key": (row) =>
    createRedisKey("tenant:%tenantId%:user:%userId%:%item%", {
      tenantId: row.tenantId,
      userId: String(row.userId),
      item: row.item,
    }),
  "redis-key": (row) => redisKey("tenant", row.tenantId, "user", row.userId, row.item),
  ElectroDB: (row) => electro.fromComposite.toKeys(row).pk as string,
};

const timings: KeyTimings = { build: {}, partial: {}, parse: {} };
for (const [name, rows] of Object.entries(inputs)) {
  timings.build[name] = await compareKeys(rows, withoutPeers ? builders : { ...builders, ...peers });

  const { tenantId, userId } = rows[0]!;
  const byName = itemKey.partial({ tenantId, userId });
  const byPosition = itemFormat.partial(tenantId, userId);
  timings.partial[name] = await compareKeys(
    rows.map(({ item }) => ({ tenantId, userId, item })),
    {
      "template literal": (row) => `tenant:${row.tenantId}:user:${row.userId}:${row.item}`,
      partial: (row) => byName({ item: row.item }),
      "positional partial": (row) => byPosition(row.item),
    },
  );

  const keys = flat(rows.map(itemKey.build));
  const paths = flat(rows.map(pathOf));
  timings.parse[name] = await compare({
    "path-to-regexp": () => paths.filter((path) => matchPath(path)),
    parse: () => keys.filter((key) => itemKey.parse(key)),
  });
}
// The other schemas stay alive to the end.
console.log(JSON.stringify({ ...timings, otherSchemas: others.length }));
