// The conformance suite on node:sqlite, which Node 20 lacks.
import { DatabaseSync } from "node:sqlite";
import { describe, it } from "node:test";
import { sqliteBackend } from "../../../../src/store/backends/sql/sqlite.js";
import { testBackend } from "../../../../src/store/testing/index.js";

testBackend("node:sqlite", () => sqliteBackend(new DatabaseSync(":memory:")), { describe, it });

const otherRows = { open: true, returnArrays: true, readBigInts: true };
testBackend(
  "node:sqlite that gives arrays and bigints",
  () => sqliteBackend(new DatabaseSync(":memory:", otherRows)),
  { describe, it },
);
