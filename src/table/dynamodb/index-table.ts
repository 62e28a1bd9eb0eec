// One index as a read-only table of its own, which is what fogfish/dynamo's `ddb:///table/index` means.
import type { Sender } from "../../clients/aws/dynamodb-batches.js";
import { abortable } from "../../support/abort.js";
import { TableError } from "../errors.js";
import { attributeOf, type Item } from "../items/attribute.js";
import { type ItemKey, NO_SORT_KEY, type Table, type TableDriver, tableOf } from "../items/driver.js";
import { describeTable, isDenial, type RealKey } from "./description.js";
import { dynamoDriver } from "./driver.js";
import { rethrow } from "./failures.js";
import { FOGFISH_KEY } from "./keys.js";

interface IndexTableOptions {
  readonly name: string;
  readonly index: string;
  /** The index's key attributes. */
  readonly pk: string | undefined;
  readonly sk: string | false | undefined;
}

function refuse(): never {
  throw new TableError(
    "unsupported",
    "the URL names an index, which has only match and count: open the table itself",
  );
}

export function indexTable(client: Sender, { name, index, pk, sk }: IndexTableOptions): Table {
  /** A driver of the whole table, in which the index has the names that the URL or else the table gives it. */
  const driverFor = (table: RealKey, real: RealKey): TableDriver =>
    dynamoDriver(client, {
      name,
      pk: table.pk,
      sk: table.sk ?? false,
      indexes: { [index]: { pk: pk ?? real.pk, sk: sk ?? real.sk ?? false } },
    });
  // A URL such as `?prefix=suffix` would name one attribute twice until the table has been looked at.
  const guess = {
    pk: sk === FOGFISH_KEY.pk ? FOGFISH_KEY.sk : FOGFISH_KEY.pk,
    sk: pk === FOGFISH_KEY.sk ? FOGFISH_KEY.pk : FOGFISH_KEY.sk,
  };
  let whole = driverFor(FOGFISH_KEY, guess);
  let preparing: Promise<void> | undefined;

  async function prepare(): Promise<void> {
    try {
      const table = await describeTable(client, name);
      if (table) whole = driverFor(table, table.indexes.find((real) => real.name === index) ?? guess);
      await whole.prepare!(undefined);
    } catch (error) {
      if (isDenial(error)) return;
      preparing = undefined;
      rethrow(error, name);
    }
  }

  function tableKeyOf(item: Item): ItemKey {
    const names = whole.keyAttributes();
    return { pk: attributeOf(item, names.pk)?.S ?? "", sk: attributeOf(item, names.sk)?.S ?? NO_SORT_KEY };
  }

  return tableOf({
    keyAttributes: (other) => whole.keyAttributes(other ?? index),
    prepare: (signal) => abortable((preparing ??= prepare()), signal),
    tieBreak: (item) => JSON.stringify(tableKeyOf(item)),
    query(query, signal) {
      if (query.index !== undefined) refuse();
      const after = query.after && {
        ...(JSON.parse(query.after.indexSk!) as ItemKey),
        indexSk: query.after.sk,
      };
      return whole.query({ ...query, index, after }, signal);
    },
    get: refuse,
    getMany: refuse,
    scan: refuse,
    put: refuse,
    update: refuse,
    remove: refuse,
    writeMany: refuse,
    storedItem: refuse,
    storedKey: refuse,
  });
}
