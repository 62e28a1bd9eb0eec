import type { DescMessage } from "@bufbuild/protobuf";
import { invalidOption } from "../../../core/internal.js";
import { warnOfUnknownOptions } from "../../../support/options.js";
import type { AnyKeys } from "../../../table/types/keys.js";
import type { Entity } from "../../../table/types/public.js";
import { goEntity } from "./entity.js";
import { GoItems } from "./items.js";
import type { GoLayout, GoMapping } from "./types.js";

const OPTIONS = ["typ", "keys", "primary", "indexes", "shards", "version", "deleted", "exposed", "zstd"];

/**
 * Converts between one type of message and the items of protoc-gen-dynamo, which keep it whole in the
 * attribute `value`. The files that `protoc-gen-keyschema` writes under `layout=go` call it.
 *
 * @example
 * ```ts
 * import { MixinSchema } from "@bufbuild/protobuf/wkt";
 * import { schema } from "keyschema";
 * import { goMapping } from "keyschema/protobuf/go";
 *
 * const { marshal, unmarshal } = goMapping(MixinSchema, {
 *   typ: "google.protobuf.Mixin",
 *   keys: { pk: schema("google_protobuf_mixin:<name>", { escape: false }) },
 * });
 * const item = marshal({ name: "acl" });
 * item.pk; // { S: "google_protobuf_mixin:acl" }
 * unmarshal(item).name; // "acl"
 * ```
 */
export function goMapping<Desc extends DescMessage, Keys extends AnyKeys = never>(
  desc: Desc,
  layout: GoLayout,
): GoMapping<Desc, Keys>;
export function goMapping(
  desc: DescMessage,
  layout: GoLayout,
): GoMapping<DescMessage, never> & { entity?: Entity } {
  warnOfUnknownOptions("goMapping", layout, OPTIONS);
  if (typeof layout?.typ !== "string") invalidOption("", "goMapping needs the option typ");
  const items = new GoItems(desc, layout);
  return {
    marshal: (message) => items.marshal(message),
    unmarshal: (item) => items.unmarshal(item),
    ...(layout.primary && { entity: goEntity(items, layout.primary) }),
  };
}
