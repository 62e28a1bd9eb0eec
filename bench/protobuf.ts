// Marshalling a message, beside toJson followed by the AWS SDK's marshall: npx tsx bench/protobuf.ts
import { marshall, unmarshall } from "@aws-sdk/util-dynamodb";
import {
  create,
  type DescMessage,
  fromJson,
  type JsonObject,
  type MessageShape,
  toJson,
} from "@bufbuild/protobuf";
import { itemMapping } from "../src/protobuf/runtime/index.js";
import { EverythingSchema, store, stores, StoreSchema } from "../test/protobuf/runtime/descriptors.js";
import { randomMessage } from "../test/protobuf/runtime/random-message.js";
import { compare } from "./support/compare.js";
import { printMachine, printTable } from "./support/report.js";

const ROUNDS = 5;
const CALLS = 20;

const repeated = (run: () => unknown) => () => Array.from({ length: CALLS }, run);

async function rows<Desc extends DescMessage>(
  name: string,
  desc: Desc,
  message: MessageShape<Desc>,
  mapping: {
    marshal(message: MessageShape<Desc>): Record<string, object>;
    unmarshal(item: Record<string, object>): unknown;
  },
): Promise<string[][]> {
  // Zero values are written on both sides.
  const viaJson = () =>
    marshall(toJson(desc, message, { alwaysEmitImplicit: true }) as JsonObject, {
      allowImpreciseNumbers: true,
    });
  const [theirs, ours] = [viaJson(), mapping.marshal(message)];
  const contests = {
    marshal: [viaJson, () => mapping.marshal(message)],
    unmarshal: [
      () => fromJson(desc, unmarshall(theirs, { wrapNumbers: Number })),
      () => mapping.unmarshal(ours),
    ],
  } as const;
  const result = [];
  for (const [direction, [json, keyschema]] of Object.entries(contests)) {
    const timings = await compare({ json: repeated(json), keyschema: repeated(keyschema) }, ROUNDS);
    const times = Object.values(timings).map(({ nanoseconds }) => (nanoseconds / CALLS / 1000).toFixed(1));
    result.push([`${direction} ${name}`, ...times, timings.keyschema!.ratio.toFixed(2)]);
  }
  return result;
}

printMachine();
printTable(
  "Microseconds for one message",
  ["", "JSON and the SDK", "keyschema", "ratio"],
  [
    ...(await rows("a store, with its keys", StoreSchema, create(StoreSchema, store), stores)),
    ...(await rows(
      "every type, nested",
      EverythingSchema,
      randomMessage(EverythingSchema, 1),
      itemMapping(EverythingSchema),
    )),
  ],
);
