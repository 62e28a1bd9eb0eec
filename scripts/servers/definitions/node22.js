// Not a server: a runtime, whose tests are skipped like a server's without it.
import { nodeBinary } from "../node-versions.js";

/** @type {import("../catalog.js").Definition & { path: string }} */
export default { ...nodeBinary(22), start() {}, url: () => "node:" };
