// Times building and parsing in this process, and prints JSON. With --closures no code is generated.
import { format } from "node:util";
import { RoutePattern } from "@remix-run/route-pattern";
import { createHref } from "@remix-run/route-pattern/href";
import { createRedisKey } from "create-redis-key";
import { createConversions, Entity } from "electrodb";
import { dynamicSchema, schema } from "keyschema";
import { compile, match } from "path-to-regexp";
import redisKey from "redis-key";
import { parseTemplate } from "url-template";
import { takeTurns, type Timing } from "./support/compare.js";
import { flat, inputs, type Row } from "./support/inputs.js";

export type KeyTimings = Record<"wire" | "partial" | "map" | "parse", Record<string, Record<string, Timing>>>;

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

const buffer = Buffer.alloc(4096);

/** Where keys go. Each is the body of a loop over `rows`, in which `key` is the row's key. */
const uses = {
  // As a Redis client frames a command for its socket.
  wire: "buffer.write(`*2\\r\\n$3\\r\\nGET\\r\\n$${Buffer.byteLength(key)}\\r\\n${key}\\r\\n`)",
  map: "stored.get(key)",
};

/** A loop that builds and uses each row's key. Each has its own code, so that it has its own call site. */
function useEach(use: keyof typeof uses, rows: readonly Row[], keyOf: (row: Row) => string): () => unknown {
  const stored = new Map(flat(rows.map(keyOf)).map((text) => [text, 1]));
  const loop = `let sum = 0; for (const row of rows) { const key = keyOf(row); sum += ${uses[use]}; } return sum;`;
  const source = `return () => { ${loop} } // ${Math.random()}`;
  return new Function("rows, keyOf, stored, buffer", source)(rows, keyOf, stored, buffer) as () => unknown;
}

function compareKeys(
  use: keyof typeof uses,
  rows: readonly Row[],
  builders: Record<string, (row: Row) => string>,
): Record<string, Timing> {
  return takeTurns(
    Object.fromEntries(Object.entries(builders).map(([name, keyOf]) => [name, useEach(use, rows, keyOf)])),
  );
}

const others = warmOtherSchemas();
const itemKey = schema<Row>()("tenant:<tenant_id>:user:<user_id>:<item>");
const itemFormat = itemKey.toFormat();
const toPath = compile("/tenant/:tenantId/user/:userId/:item");
const matchPath = match("/tenant/:tenantId/user/:userId/:item");
const routePattern = RoutePattern.parse("/tenant/:tenantId/user/:userId/:item");
const urlTemplate = parseTemplate("tenant:{tenantId}:user:{userId}:{item}");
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
  "util.format": (row) => format("tenant:%s:user:%d:%s", row.tenantId, row.userId, row.item),
  "path-to-regexp": pathOf,
  "@remix-run/route-pattern": (row) => createHref(routePattern, row),
  "url-template": (row) => urlTemplate.expand({ tenantId: row.tenantId, userId: row.userId, item: row.item }),
  "create-redis-key": (row) =>
    createRedisKey("tenant:%tenantId%:user:%userId%:%item%", {
      tenantId: row.tenantId,
      userId: String(row.userId),
      item: row.item,
    }),
  "redis-key": (row) => redisKey("tenant", row.tenantId, "user", row.userId, row.item),
  ElectroDB: (row) => electro.fromComposite.toKeys(row).pk as string,
};

const timings: KeyTimings = { wire: {}, partial: {}, map: {}, parse: {} };
for (const [name, rows] of Object.entries(inputs)) {
  timings.wire[name] = compareKeys("wire", rows, withoutPeers ? builders : { ...builders, ...peers });
  timings.map[name] = compareKeys("map", rows, builders);

  const { tenantId, userId } = rows[0]!;
  const byName = itemKey.partial({ tenantId, userId });
  const byPosition = itemFormat.partial(tenantId, userId);
  timings.partial[name] = compareKeys(
    "wire",
    rows.map(({ item }) => ({ tenantId, userId, item })),
    {
      "template literal": (row) => `tenant:${row.tenantId}:user:${row.userId}:${row.item}`,
      partial: (row) => byName({ item: row.item }),
      "positional partial": (row) => byPosition(row.item),
    },
  );

  const keys = flat(rows.map(itemKey.build));
  const paths = flat(rows.map(pathOf));
  timings.parse[name] = takeTurns({
    "path-to-regexp": () => paths.filter((path) => matchPath(path)),
    parse: () => keys.filter((key) => itemKey.parse(key)),
  });
}
// The other schemas stay alive to the end.
console.log(JSON.stringify({ ...timings, otherSchemas: others.length }));
