// The library's `create` drops what it does not know, and its `toBinary` coerces what has the wrong type.
import * as library from "@bufbuild/protobuf";
import { type DescField, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { typeName } from "../../../core/internal.js";
import { StoreError } from "../../contract/errors.js";
import { isPlainJson } from "../../encoding/plain-json.js";
import { hasLoneSurrogate } from "../../../support/utf8.js";

// Ends a cycle in a Struct.
const MAX_DEPTH = 100;
// The library's own test is in a module that version 1 lacks, whose import would fail with no advice.
const WRAPPER = /^google\.protobuf\.(Double|Float|U?Int(32|64)|Bool|String|Bytes)Value$/;

/** Throws unless all of the value, a message or its initializer, fits the schema. */
export function checkMessage(schema: DescMessage, value: unknown): void {
  if (typeName(value) !== "Object" || (library.isMessage(value) && value.$typeName !== schema.typeName)) {
    throw invalid(`Expected a ${schema.typeName} message, or an object with its fields.`);
  }
  for (const [name, item] of Object.entries(value as object) as [string, unknown][]) {
    if (name === "$typeName" || name === "$unknown" || item === undefined) continue;
    const member = schema.members.find(({ localName }) => localName === name);
    if (!member) throw invalid(`${schema.typeName} has no field "${name}".`);
    if (member.kind === "field") {
      checkField(member, item);
      continue;
    }
    const choice: { case?: unknown; value?: unknown } | null = item;
    if (typeName(choice) === "Object" && Object.values(choice!).every((part) => part === undefined)) continue;
    const field = member.fields.find(({ localName }) => localName === choice?.case);
    if (!field) throw invalid(`${schema.typeName}.${name} must be { case, value } for one of its fields.`);
    checkField(field, choice?.value);
  }
}

function checkField(field: DescField, value: unknown): void {
  const fitsItem = (item: unknown): boolean => fits(field, item);
  let valid: boolean;
  if (field.fieldKind === "list") {
    valid = Array.isArray(value) && Array.from(value).every(fitsItem);
  } else if (field.fieldKind === "map") {
    valid =
      typeName(value) === "Object" &&
      Object.entries(value as object).every(
        ([key, item]) => key !== "__proto__" && !hasLoneSurrogate(key) && fitsItem(item),
      );
  } else {
    valid = fitsItem(value);
  }
  if (!valid) throw invalid(`The value does not fit ${field.parent.typeName}.${field.localName}.`);
}

function fits(field: DescField, item: unknown): boolean {
  const { message, scalar } = field;
  if (!message) return fitsScalar(scalar ?? ScalarType.INT32, item);
  // The library takes a Struct as JSON, and a lone wrapper as its scalar.
  if (message.typeName === "google.protobuf.Struct" && field.parent.typeName !== "google.protobuf.Value") {
    return typeName(item) === "Object" && (library.isMessage(item, message) || isPlainJson(item, MAX_DEPTH));
  }
  if (field.fieldKind === "message" && !field.oneof && WRAPPER.test(message.typeName)) {
    return fitsScalar(message.fields[0]!.scalar!, item);
  }
  checkMessage(message, item);
  return true;
}

// Ranges are left to the library, which checks them as it writes.
function fitsScalar(type: ScalarType, item: unknown): boolean {
  switch (type) {
    case ScalarType.STRING:
      return typeof item === "string" && !hasLoneSurrogate(item);
    case ScalarType.BOOL:
      return typeof item === "boolean";
    case ScalarType.BYTES:
      return typeName(item) === "Uint8Array";
    case ScalarType.INT64:
    case ScalarType.UINT64:
    case ScalarType.SINT64:
    case ScalarType.FIXED64:
    case ScalarType.SFIXED64:
      return typeof item === "bigint" || typeof item === "string" || Number.isSafeInteger(item);
    default:
      return typeof item === "number";
  }
}

function invalid(message: string): StoreError {
  return new StoreError("invalid_value", message);
}
