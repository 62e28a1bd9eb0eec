import { MethodSchema } from "@bufbuild/protobuf/wkt";
import { expect, test } from "vitest";
import { schema } from "../../../src/index.js";
import { goMapping } from "../../../src/protobuf/runtime/go/index.js";
import { memoryTable } from "../../../src/table/index.js";

test.each([undefined, 4])(
  "a key field that holds a colon is narrowed by its whole text (shards: %s)",
  async (shards) => {
    const { entity }: any = goMapping(MethodSchema, {
      typ: "google.protobuf.Method",
      keys: {
        pk: schema("method:<name>", { escape: false }),
        sk: schema("<requestTypeUrl>:<responseTypeUrl>", { escape: false }),
      },
      primary: { pk: "pk", sk: "sk" },
      ...(shards && { shards }),
    });
    const methods = entity.on(memoryTable());
    const times = ["10:00", "10:30", "11:00"];
    await methods.putMany(
      times.map((requestTypeUrl) => ({ name: "a", requestTypeUrl, responseTypeUrl: "r" })),
    );

    expect(await methods.count({ name: "a" }, { beginsWith: "10:3" })).toBe(1);
    expect(await methods.count({ name: "a" }, { range: { gte: "10:30" } })).toBe(2);
    expect(await methods.count({ name: "a" }, { range: { lt: "10:30" } })).toBe(1);
  },
);
