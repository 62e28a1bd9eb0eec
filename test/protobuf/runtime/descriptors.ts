import { execFileSync } from "node:child_process";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { createFileRegistry, fromBinary, type Message } from "@bufbuild/protobuf";
import type { GenMessage } from "@bufbuild/protobuf/codegenv2";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { schema } from "../../../src/index.js";
import { itemMapping } from "../../../src/protobuf/runtime/index.js";

const buf = createRequire(import.meta.url).resolve("@bufbuild/buf/bin/buf");
const image = execFileSync(buf, ["build", "--as-file-descriptor-set", "-o", "-"], {
  cwd: fileURLToPath(new URL("proto", import.meta.url)),
});
const registry = createFileRegistry(fromBinary(FileDescriptorSetSchema, image));

/** Typed as protoc-gen-es would, for the fields that tests name. */
function described<Shape>(name: string): GenMessage<Message & Shape> {
  return registry.getMessage(`sample.${name}`) as GenMessage<Message & Shape>;
}

export const EverythingSchema = described<{
  id: string;
  aInt32: number;
  aInt64: bigint;
  aString: string;
  maybe?: number;
  stringList: string[];
  choice:
    | { case: "text"; value: string }
    | { case: "count"; value: number }
    | { case: undefined; value?: undefined };
}>("Everything");

export const LegacySchema = described<{ id: string; size: number; marks: number[] }>("Legacy");

export const StoreSchema = described<
  Record<"id" | "country" | "region" | "state" | "city", string> & {
    closed: boolean;
    openingDate?: { seconds: bigint };
    bestEmployeeIds: string[];
  }
>("Store");

export const stores = itemMapping(StoreSchema, {
  keys: { pk: schema("store:<id>"), sk: schema("<country>:<region>:<state>:<city>:<id>") },
  fields: {
    "sample.Store.id": { name: "store_id" },
    "sample.Store.opening_date": { as: "unix_second" },
    "sample.Store.best_employee_ids": { as: "set" },
  },
});

export const store = {
  id: "1234",
  country: "united_states",
  region: "west",
  state: "california",
  city: "concord",
  openingDate: { seconds: 1585453283n },
  bestEmployeeIds: ["AAA", "BBB", "CCC"],
};
