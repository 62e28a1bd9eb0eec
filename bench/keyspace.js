// Run in a fresh process. Prints the time that the first keyspace of 1,000 schemas takes.
import { keyspace, schema } from "keyschema";

const styles = [
  (n) => `tenant:<tenant>:thing${n}:<id>`,
  (n) => `service${n}:<id:int>:<name>`,
  (n) => `<chain>_job${n}_<address>`,
  (n) => `stats:total${n}`,
];
const schemas = Object.fromEntries(
  Array.from({ length: 1000 }, (_, n) => [`key${n}`, schema(styles[n % 4](n))]),
);
const start = performance.now();
keyspace(schemas, { prefix: "app:v2:" });
console.log(JSON.stringify({ milliseconds: performance.now() - start }));
