// Run in a fresh process with --expose-gc. Prints the CPU time to declare schemas, or the heap as keys are built.
import { schema } from "keyschema";
import { cpuMillisecondsSince } from "./support/cpu-time.js";

function declareCold() {
  const templates = Array.from(
    { length: 1000 },
    (_, n) => `app${n}:<tenant_id>:user:<user_id:int>:<name${n}>`,
  );
  const start = process.cpuUsage();
  const schemas = templates.map((template) => schema()(template, { ttl: "10m" }));
  return { milliseconds: cpuMillisecondsSince(start), schemas: schemas.length };
}

function heapWhileBuilding() {
  const userKey = schema("user:<id>:<name>");
  const megabytes = [];
  for (let id = 1; id <= 5e6; id++) {
    if (!userKey.matches(userKey.build({ id, name: `name ${id}` }))) throw new Error("a key did not match");
    if (id % 1e6) continue;
    globalThis.gc();
    megabytes.push(process.memoryUsage().heapUsed / 2 ** 20);
  }
  return { megabytes };
}

console.log(JSON.stringify(process.argv[2] === "heap" ? heapWhileBuilding() : declareCold()));
