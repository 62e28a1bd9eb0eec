export type { Attribute, Item } from "../../table/items/attribute.js";
export { itemMapping } from "./item-mapping.js";
export type { BoundMessageEntity, MessageEntity } from "./types.js";
