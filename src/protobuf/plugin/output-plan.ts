import type { DescFile, DescMessage } from "@bufbuild/protobuf";
import { nestedTypes } from "@bufbuild/protobuf/reflect";
import type { Annotations } from "./annotations.js";
import { ProtoError } from "./errors.js";
import { type FieldSetting, settingsFrom } from "./fields.js";
import { type KeyOutput, planKeys } from "./keys.js";

/** What the output for a message has in every layout. */
export interface NamedOutput {
  message: DescMessage;
  names: Record<"keys" | "entity" | "marshal" | "unmarshal" | "mapping", string>;
  keys: readonly unknown[];
}

export interface OutputPlan extends NamedOutput {
  keys: KeyOutput[];
  settings: Map<string, FieldSetting>;
}

/** Nested names are joined as protoc-gen-es joins them. */
function baseName({ parent, name }: DescMessage): string {
  return parent ? `${baseName(parent)}_${name}` : name;
}

export function namesOf(message: DescMessage): OutputPlan["names"] {
  const base = baseName(message);
  return {
    keys: `${base}Keys`,
    entity: `${base}Entity`,
    marshal: `marshal${base}`,
    unmarshal: `unmarshal${base}`,
    // No name in a .proto file has a $, so this one is never imported.
    mapping: `$${base}`,
  };
}

export function checkExports(plans: readonly NamedOutput[]): void {
  const owners = new Map<string, DescMessage>();
  for (const { message, names, keys } of plans) {
    for (const name of [names.marshal, names.unmarshal, ...(keys.length ? [names.keys, names.entity] : [])]) {
      const owner = owners.get(name);
      if (owner) {
        throw new ProtoError(
          message,
          undefined,
          `${name} is also generated for ${owner.typeName}: rename or disable one`,
        );
      }
      owners.set(name, message);
    }
  }
}

/** What to write for each message of `file`. Throws `ProtoError` for a wrong annotation. */
export function planFile(file: DescFile, annotations: Annotations, escape: boolean): OutputPlan[] {
  const plans = [...nestedTypes(file)]
    .filter((type) => type.kind === "message")
    .filter((message) => !annotations.ofMessage(message, "disabled"))
    .map((message) => ({
      message,
      names: namesOf(message),
      settings: settingsFrom(message, annotations),
      keys: planKeys(message, annotations, escape),
    }));
  checkExports(plans);
  return plans;
}
