import { type DescField, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import type { FieldSettings } from "../runtime/types.js";
import type { Annotations } from "./annotations.js";
import { ProtoError } from "./errors.js";

/** By the local names of the fields of `dynamo.Type`. */
const FORMS = {
  binary: "binary",
  set: "set",
  unixSecond: "unix_second",
  unixSeconds: "unix_second",
  unixMilli: "unix_milli",
  unixMs: "unix_milli",
  unixNano: "unix_nano",
} as const;

export type FieldSetting = FieldSettings[string];
type Form = NonNullable<FieldSetting["as"]>;

/** What `form` needs, if `field` is not that. */
function unmetNeed(field: DescField, form: Form): string | undefined {
  if (form === "binary") return undefined;
  if (form === "set") {
    const fits = field.fieldKind === "list" && !field.message && field.scalar !== ScalarType.BOOL;
    return fits ? undefined : "repeated strings, numbers, enums or bytes";
  }
  const fits = field.fieldKind === "message" && field.message.typeName === "google.protobuf.Timestamp";
  return fits ? undefined : "a single google.protobuf.Timestamp";
}

function settingOf(field: DescField, annotations: Annotations): FieldSetting {
  const refuse = (problem: string): never => {
    throw new ProtoError(field.parent, field.name, problem);
  };
  const name = annotations.ofField(field, "name");
  if (name === "") refuse("(dynamo.name) is empty");

  const type = annotations.ofField(field, "type");
  const forms = new Set(Object.entries(FORMS).flatMap(([flag, form]) => (type?.[flag] ? [form] : [])));
  if (forms.size > 1) refuse(`(dynamo.type) has ${[...forms].join(" and ")}: choose one`);
  const [form] = forms;
  const need = form && unmetNeed(field, form);
  if (need) refuse(`(dynamo.type).${form} needs ${need}`);

  if (annotations.ofField(field, "skip")) return { skip: true };
  return { ...(name !== undefined && { name }), ...(form && { as: form }) };
}

/** The stored fields of `message`, by the names of their attributes. */
export function attributesOf(message: DescMessage, annotations: Annotations): Map<string, DescField> {
  const attributes = new Map<string, DescField>();
  for (const field of message.fields) {
    const { name = field.name, skip } = settingOf(field, annotations);
    if (skip) continue;
    const other = attributes.get(name);
    if (other) {
      throw new ProtoError(
        message,
        field.name,
        `field ${other.name} also has the attribute name ${JSON.stringify(name)}`,
      );
    }
    attributes.set(name, field);
  }
  return attributes;
}

/** The checked settings of `root` and of every message whose fields it stores, by "<message>.<field>". */
export function settingsFrom(root: DescMessage, annotations: Annotations): Map<string, FieldSetting> {
  const settings = new Map<string, FieldSetting>();
  // The loop also visits what it adds, once each, which ends a recursion.
  const messages = new Set([root]);
  for (const message of messages) {
    attributesOf(message, annotations);
    for (const field of message.fields) {
      const setting = settingOf(field, annotations);
      if (Object.keys(setting).length > 0) settings.set(`${message.typeName}.${field.name}`, setting);
      if (field.message && !setting.skip && setting.as !== "binary") messages.add(field.message);
    }
  }
  return settings;
}
