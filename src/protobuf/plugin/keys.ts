import { type DescField, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { dynamicSchema, KeySchemaError } from "../../core/internal.js";
import type { Annotations, KeyAnnotation } from "./annotations.js";
import { ProtoError } from "./errors.js";
import { attributesOf } from "./fields.js";

const OPTIONS = { pk: "primary", sk: "sort" } as const;

export interface KeyOutput {
  role: keyof typeof OPTIONS;
  attribute: string;
  template: string;
  fields: DescField[];
}

/** These kinds write what a bare placeholder writes, and make `parse` give the field's type. */
function kindOf(field: DescField): string | undefined {
  switch (field.scalar) {
    case ScalarType.STRING:
      return undefined;
    case ScalarType.BOOL:
      return "bool";
    case ScalarType.FLOAT:
    case ScalarType.DOUBLE:
      return "number";
    case ScalarType.INT64:
    case ScalarType.UINT64:
    case ScalarType.SINT64:
    case ScalarType.FIXED64:
    case ScalarType.SFIXED64:
      return field.fieldKind === "scalar" && field.longAsString ? undefined : "bigint";
    default:
      return "int";
  }
}

export function placeholder(field: DescField): string {
  const kind = kindOf(field);
  return kind ? `<${field.localName}:${kind}>` : `<${field.localName}>`;
}

export function whyUnsuitable(field: DescField): string | undefined {
  if (field.fieldKind === "list") return "repeated";
  if (field.fieldKind === "map") return "a map";
  if (field.fieldKind === "message") return "a message";
  if (field.scalar === ScalarType.BYTES) return "bytes";
  return field.oneof ? "in a oneof" : undefined;
}

function planKey(
  message: DescMessage,
  role: KeyOutput["role"],
  { name, prefix, fields: fieldNames }: KeyAnnotation,
  annotations: Annotations,
  escape: boolean,
): KeyOutput {
  const refuse: (fieldName: string | undefined, problem: string) => never = (fieldName, problem) => {
    throw new ProtoError(message, fieldName, `(dynamo.${OPTIONS[role]}) ${problem}`);
  };
  if (/[<>]/.test(prefix)) refuse(undefined, "cannot have < or > in its prefix");
  if (!prefix && fieldNames.length === 0) refuse(undefined, "needs a prefix or a field");

  const fields = fieldNames.map((fieldName) => {
    const field = message.fields.find((candidate) => candidate.name === fieldName);
    if (!field) refuse(fieldName, "names a field that does not exist");
    const reason = whyUnsuitable(field) ?? (annotations.ofField(field, "skip") && "skipped");
    if (reason) refuse(fieldName, `cannot use a field that is ${reason}`);
    return field;
  });

  const attribute = name || role;
  const rival = attributesOf(message, annotations).get(attribute);
  if (rival) refuse(rival.name, `also has the attribute name ${JSON.stringify(attribute)}`);

  const template = [prefix.replace(/[{}]/g, "$&$&"), ...fields.map(placeholder)].filter(Boolean).join(":");
  try {
    // Better refused now than when the generated file is loaded.
    dynamicSchema(template, { escape });
  } catch (error) {
    if (!(error instanceof KeySchemaError)) throw error;
    refuse(undefined, `is not a valid key: ${error.message}`);
  }
  return { role, attribute, template, fields: [...new Set(fields)] };
}

/** None, the partition key, or the partition key and the sort key. */
export function planKeys(message: DescMessage, annotations: Annotations, escape: boolean): KeyOutput[] {
  const [pk, sk] = (["pk", "sk"] as const).map((role) => {
    const annotation = annotations.ofMessage(message, OPTIONS[role]);
    return annotation && planKey(message, role, annotation, annotations, escape);
  });
  if (!sk) return pk ? [pk] : [];
  if (!pk) throw new ProtoError(message, undefined, "(dynamo.sort) needs (dynamo.primary)");
  if (pk.attribute === sk.attribute) {
    throw new ProtoError(
      message,
      undefined,
      `both keys have the attribute name ${JSON.stringify(pk.attribute)}`,
    );
  }
  return [pk, sk];
}
