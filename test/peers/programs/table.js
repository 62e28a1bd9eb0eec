// A user's program: `node table.js <url>` uses a table, and prints what it saw or why it could not.
import { connectTable } from "keyschema/connect";
import { entity } from "keyschema/table";

const table = await connectTable(process.argv[2]);
const users = entity()({ pk: "user#<id>" }).on(table);
try {
  await users.put({ id: "ada", visits: 1 });
  await users.update({ id: "ada" }, { add: { visits: 1 } });
  console.log(JSON.stringify(await users.get({ id: "ada" })));
} catch (error) {
  console.log(`${error.code}: ${error.message}`);
}
table.close();
