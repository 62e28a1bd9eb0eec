import { type DescField, type DescFile, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import type { ExposedField, GoLayout } from "../../runtime/go/types.js";
import { ProtoError } from "../errors.js";
import { checkExports, type NamedOutput, namesOf } from "../output-plan.js";
import { type FieldAnnotation, type GoAnnotations, messagesIn } from "./annotations.js";
import { type GoKey, namedKeys, pairedKeys } from "./keys.js";
import { goSnakeCase } from "./names.js";

export interface GoPlan extends NamedOutput {
  keys: GoKey[];
  layout: Omit<GoLayout, "keys">;
}

const isTimestamp = (field: DescField): boolean =>
  field.fieldKind === "message" && field.message.typeName === "google.protobuf.Timestamp";

function exposedForm(field: DescField, type: FieldAnnotation["type"] = {}): ExposedField["as"] {
  const refuse = (problem: string): never => {
    throw new ProtoError(field.parent, field.name, problem);
  };
  if (type.set && (field.fieldKind !== "list" || field.message || field.scalar === ScalarType.BOOL))
    refuse("type.set needs repeated strings, numbers, enums or bytes");
  if (type.set) return "set";
  if (isTimestamp(field)) {
    // Go's order, where several are set.
    if (type.unixMilli) return "unix_milli";
    if (type.unixNano) return "unix_nano";
    return type.unixSecond
      ? "unix_second"
      : refuse("an exposed Timestamp needs type.unix_second, type.unix_milli or type.unix_nano");
  }
  if (field.message || field.fieldKind === "map")
    refuse("no map, and no message but a single Timestamp, can be exposed");
  return undefined;
}

/** The fields that pquerna's version finds by their names. */
function timeFields(message: DescMessage): Pick<GoLayout, "version" | "deleted"> {
  const [updated, deleted] = ["updated_at", "deleted_at"].map((name) =>
    message.fields.find((field) => goSnakeCase(field.name) === name),
  );
  if (updated && !isTimestamp(updated))
    throw new ProtoError(message, updated.name, "it gives the item's version, so it must be a Timestamp");
  return {
    ...(updated && { version: updated.name }),
    ...(deleted && isTimestamp(deleted) && { deleted: deleted.name }),
  };
}

function checkAttributes(message: DescMessage, names: string[]): void {
  const refuse = (name: string, problem: string): never => {
    throw new ProtoError(message, undefined, `the attribute name ${JSON.stringify(name)} ${problem}`);
  };
  for (const [position, name] of names.entries()) {
    if (name === "__proto__") refuse(name, "cannot be used in JavaScript");
    if (names.indexOf(name) < position) refuse(name, "is used twice");
  }
}

function planMessage(message: DescMessage, annotations: GoAnnotations): GoPlan {
  const isFork = annotations.dialectOf(message) === "named";
  const { keys, ...keyLayout } = (isFork ? namedKeys : pairedKeys)(message, annotations.ofMessage(message));
  const times = isFork ? {} : timeFields(message);
  const exposed = message.fields.flatMap((field): [string, ExposedField][] => {
    const { expose, name, type } = annotations.ofField(field);
    if (!expose) return [];
    const as = exposedForm(field, type);
    // The fork declares `name`, and its code never reads it.
    return [[(!isFork && name) || goSnakeCase(field.name), { field: field.name, ...(as && { as }) }]];
  });
  checkAttributes(message, [
    ...["typ", "value", ...Object.keys(times)],
    ...keys.map(({ attribute }) => attribute),
    ...exposed.map(([attribute]) => attribute),
  ]);
  // Go leaves the outer messages out of a nested one's name.
  const typ = `${isFork ? "type.googleapis.com/" : ""}${message.file.proto.package}.${message.name}`;
  return {
    message,
    names: namesOf(message),
    keys,
    layout: {
      typ,
      ...keyLayout,
      ...times,
      ...(!isFork && { zstd: true }),
      ...(exposed.length > 0 && { exposed: Object.fromEntries(exposed) }),
    },
  };
}

/** What to write for each message of `file` under `layout=go`. Throws `ProtoError` for a wrong annotation. */
export function planGoFile(file: DescFile, annotations: GoAnnotations): GoPlan[] {
  const plans = messagesIn(file)
    .filter((message) => !annotations.ofMessage(message).disabled)
    .map((message) => planMessage(message, annotations));
  checkExports(plans);
  return plans;
}
