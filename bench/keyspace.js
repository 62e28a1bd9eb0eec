// Run in a fresh process. Prints the CPU time that the first keyspace of 1,000 schemas takes.
// With the argument `unescaped`, the schemas have `escape: false`.
import { keyspace, schema } from "keyschema";
import { cpuMillisecondsSince } from "./support/cpu-time.js";

const escape = process.argv[2] !== "unescaped";
const styles = escape
  ? [
      (n) => `tenant:<tenant>:thing${n}:<id>`,
      (n) => `service${n}:<id:int>:<name>`,
      (n) => `<chain>_job${n}_<address>`,
      (n) => `stats:total${n}`,
    ]
  : [(n) => `t:<t:int>:e${n}:<id:int>`];
const schemas = Object.fromEntries(
  Array.from({ length: 1000 }, (_, n) => [`key${n}`, schema(styles[n % styles.length](n), { escape })]),
);
const start = process.cpuUsage();
keyspace(schemas, { prefix: "app:v2:" });
console.log(JSON.stringify({ milliseconds: cpuMillisecondsSince(start) }));
