export type { Attribute, Item } from "../../table/attribute.js";
export { itemMapping } from "./item-mapping.js";
export type { BoundMessageEntity, MessageEntity } from "./types.js";
