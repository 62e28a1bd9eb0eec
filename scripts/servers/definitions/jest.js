// Not a server: Jest, for its jsdom environment. Its tests are skipped like a server's without it.
import { npmPackages } from "../npm-packages.js";

const { modules, installed, install } = npmPackages("jest", {
  jest: "29.7.0",
  "jest-environment-jsdom": "29.7.0",
});

export { modules };

/** @type {import("../catalog.js").Definition} */
export default { installed, install, start() {}, url: () => "jest:" };
