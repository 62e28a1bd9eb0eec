export { tableDefinition } from "./table-definition.js";
export { dynamoTable } from "./table.js";
