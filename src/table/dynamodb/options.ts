import { defaultKeyAttributes } from "../items/driver.js";

interface KeyOptions {
  /** The attribute that holds the partition key, a string. */
  pk?: string | undefined;
  /** The attribute that holds the sort key, a string, or `false` if there is none. */
  sk?: string | false | undefined;
}

interface IndexOptions extends KeyOptions {
  /** The name that DynamoDB knows the index by. */
  name?: string | undefined;
}

export interface DynamoTableOptions extends KeyOptions {
  /** The name or ARN of a table that exists. Its key attributes are `pk` and `sk` by default. */
  name: string;
  /** By default `byTopic` is an index of that name on `byTopic_pk` and `byTopic_sk`. */
  indexes?: Readonly<Record<string, IndexOptions>> | undefined;
}

/** The table itself or one of its indexes, with the defaults filled in. */
export interface KeyLayout {
  readonly indexName: string | undefined;
  pk: string;
  sk: string;
  /** Whether `sk` is part of the key, if that is known. */
  sorted: boolean | undefined;
}

export function checkResourceName(name: unknown, what: string): void {
  if (typeof name !== "string" || !/^[\w.-]{3,255}$/.test(name))
    throw new TypeError(`${what} must be 3 to 255 letters, digits, "_", "-" and "."`);
}

export function keyLayout(index: string | undefined, options: IndexOptions = {}): KeyLayout {
  const owner = index === undefined ? "the table" : `the index "${index}"`;
  if (typeof options !== "object" || !options)
    throw new TypeError(`the options of ${owner} must be an object`);
  const defaults = defaultKeyAttributes(index);
  const { name = index, pk = defaults.pk, sk } = options;
  if (index !== undefined) checkResourceName(name, `the name of ${owner}`);
  if (typeof pk !== "string" || !pk) throw new TypeError(`pk of ${owner} must be an attribute's name`);
  if (sk !== undefined && sk !== false && (typeof sk !== "string" || !sk))
    throw new TypeError(`sk of ${owner} must be an attribute's name, or false`);
  if (pk === (sk || defaults.sk)) throw new TypeError(`pk and sk of ${owner} must be different attributes`);
  return {
    indexName: index === undefined ? undefined : name,
    pk,
    sk: sk || defaults.sk,
    sorted: sk === undefined ? undefined : sk !== false,
  };
}
