export { connect } from "./connect.js";
export { connectTable } from "./connect-table.js";
