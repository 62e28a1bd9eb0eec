import { schema } from "keyschema";

interface User {
  userId: number;
  name: string;
  email: string;
}

const userKey = schema<User>()("user:<user_id>:<name>", { ttl: "10m" });

console.log("build  ", userKey.build({ userId: 123, name: "Alice" }));
console.log("escaped", userKey.build({ userId: 123, name: "a:b" }));
console.log("partial", userKey.partial({ userId: 789 })({ name: "Charlie" }));
console.log("make   ", userKey.toFormat().make(456, "Bob"));
console.log("parse  ", userKey.parse("user:123:a%3Ab"));
console.log("prefix ", userKey.prefix({ userId: 1 }));
console.log("ttl    ", userKey.ttlSeconds);
