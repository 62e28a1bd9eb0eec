// One of the processes that race to make a table. It connects, then waits for the word to start.
import { once } from "node:events";
import { createRequire } from "node:module";
import { mysqlBackend } from "../../../../src/store/backends/sql/mysql.js";
import { postgresBackend } from "../../../../src/store/backends/sql/postgres.js";
import { sqliteBackend } from "../../../../src/store/backends/sql/sqlite.js";

const [root, client, address, id] = process.argv.slice(2) as [string, string, string, string];
const load = createRequire(root);

async function connect() {
  if (client === "pg") {
    const db = new (load(client).Client)(address);
    await db.connect();
    return (table: string) => postgresBackend(db, { table });
  }
  if (client === "mysql2/promise") {
    const db = await load(client).createConnection(address);
    return (table: string) => mysqlBackend(db, { table });
  }
  const db = new (load(client).DatabaseSync ?? load(client))(address);
  return (table: string) => sqliteBackend(db, { table });
}

void connect().then(async (open) => {
  for (;;) {
    process.send!("ready");
    const [table] = await once(process, "message");
    await open(table).set(id, Buffer.from(id));
  }
});
process.on("disconnect", () => process.exit());
