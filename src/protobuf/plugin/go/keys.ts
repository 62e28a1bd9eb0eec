// The attributes that the Go code builds from fields.
import { type DescField, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { dynamicSchema, KeySchemaError } from "../../../core/internal.js";
import type { GoLayout, KeyAttributes } from "../../runtime/go/types.js";
import { ProtoError } from "../errors.js";
import { placeholder, whyUnsuitable } from "../keys.js";
import type { KeyPair, MessageAnnotation, NamedKey } from "./annotations.js";
import { goSnakeCase } from "./names.js";

export interface GoKey {
  attribute: string;
  /** Empty for a key that has neither text nor fields. */
  template: string;
  fields: DescField[];
}

export interface GoKeys extends Pick<GoLayout, "primary" | "indexes" | "shards"> {
  keys: GoKey[];
}

const MAX_SHARDS = 256;

function fieldFor(message: DescMessage, name: string): DescField {
  const field = message.fields.find((candidate) => goSnakeCase(candidate.name) === name);
  if (!field) throw new ProtoError(message, name, "a key names a field that does not exist");
  const reason = field.scalar === ScalarType.BOOL ? "a bool" : whyUnsuitable(field);
  if (reason) throw new ProtoError(message, name, `a key cannot use a field that is ${reason}`);
  return field;
}

function keyOf(
  message: DescMessage,
  attribute: string,
  head: string,
  names: string[],
  separator = ":",
): GoKey {
  const refuse = (problem: string): never => {
    throw new ProtoError(message, undefined, `the key ${attribute} ${problem}`);
  };
  const literal = (text: string): string =>
    /[<>]/.test(text) ? refuse("cannot have < or > in its text") : text.replace(/[{}]/g, "$&$&");
  const fields = names.map((name) => fieldFor(message, name));
  const template = literal(head) + fields.map(placeholder).join(literal(separator));
  try {
    // Better refused now than when the generated file is loaded.
    if (template) dynamicSchema(template, { escape: false });
  } catch (error) {
    if (!(error instanceof KeySchemaError)) throw error;
    refuse(`is not valid: ${error.message}`);
  }
  return { attribute, template, fields: [...new Set(fields)] };
}

function shardCount(message: DescMessage, { shard, skFields, skConst }: KeyPair): number | undefined {
  if (!shard?.enabled) return undefined;
  const refuse = (problem: string): never => {
    throw new ProtoError(message, undefined, problem);
  };
  const count = shard.shardCount;
  if (count < 2 || count > MAX_SHARDS || !Number.isInteger(Math.log2(count)))
    refuse(`shard_count must be a power of two from 2 to ${MAX_SHARDS}, not ${count}`);
  // With both, Go hashes fields that are not in the key, so a key alone would not tell its shard.
  if (skFields.length > 0 === Boolean(skConst)) refuse("a sharded key needs one of sk_fields and sk_const");
  return count;
}

/** The first pair is the table's key. The others are `gsi1pk` and `gsi1sk`, and so on. */
export function pairedKeys(message: DescMessage, { key: pairs = [] }: MessageAnnotation): GoKeys {
  const prefix = `${goSnakeCase(message.file.proto.package)}_${goSnakeCase(message.name)}:`;
  const result: GoKeys = { keys: [] };
  for (const [position, pair] of pairs.entries()) {
    const { pkFields, skFields, skConst } = pair;
    if (!pkFields.length) throw new ProtoError(message, undefined, "a key needs pk_fields");
    const index = position ? `gsi${position}` : "";
    const pk = keyOf(message, `${index}pk`, prefix, pkFields);
    const sk = keyOf(message, `${index}sk`, skConst ?? "", skConst ? [] : skFields);
    const attributes = { pk: pk.attribute, ...(sk.template && { sk: sk.attribute }) };
    const shards = shardCount(message, pair);
    result.keys.push(pk, sk);
    // Go accepts shards on an index, and writes its key without one.
    if (index) (result.indexes ??= {})[index] = attributes;
    else Object.assign(result, { primary: attributes }, shards && { shards });
  }
  return result;
}

/** Go does not say which compound fields are an index's key, so names such as `gsi1pk` and `gsi1sk` tell. */
function indexesAmong(keys: GoKey[]): Record<string, KeyAttributes> | undefined {
  const indexes = keys.flatMap(({ attribute: pk }): [string, KeyAttributes][] => {
    const [, name, joint] = /^(.+?)([_-]?)pk$/i.exec(pk) ?? [];
    const sk = keys.find(({ attribute }) => attribute.toLowerCase() === `${name}${joint}sk`.toLowerCase());
    return name && /^[\w.-]{3,}$/.test(name) ? [[name, { pk, ...(sk && { sk: sk.attribute }) }]] : [];
  });
  return indexes.length ? Object.fromEntries(indexes) : undefined;
}

export function namedKeys(
  message: DescMessage,
  { partition, sort, compoundField = [] }: MessageAnnotation,
): GoKeys {
  function named({ name, fields, prefix, separator, const: constant }: NamedKey): GoKey {
    if (!name) throw new ProtoError(message, undefined, "a key needs a name");
    const joint = separator || ":";
    const key = constant
      ? keyOf(message, name, constant, [])
      : keyOf(message, name, prefix && prefix + joint, fields, joint);
    if (!key.template)
      throw new ProtoError(message, undefined, `the key ${name} needs a prefix, fields or const`);
    return key;
  }
  const [pk, sk] = [partition, sort].map((key) => key && named(key));
  const compound = compoundField.map(named);
  const indexes = pk && indexesAmong(compound);
  return {
    keys: [pk, sk, ...compound].filter((key) => key !== undefined),
    ...(pk && { primary: { pk: pk.attribute, ...(sk && { sk: sk.attribute }) } }),
    ...(indexes && { indexes }),
  };
}
