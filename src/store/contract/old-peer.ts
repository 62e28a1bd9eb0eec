import { StoreError } from "./errors.js";

/**
 * Peers have no version range, so an old one is found at run time. It is known by what it lacks:
 * a bundle has no package.json to read.
 */
export function refuseOldPeer(name: string, oldest: string): never {
  throw new StoreError(
    "unsupported",
    `keyschema needs ${name} ${oldest} or later: run npm install ${name}@latest`,
  );
}
