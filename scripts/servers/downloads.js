import { fileURLToPath } from "node:url";

/** Where the programs that neither apt nor `npm ci` brings are kept. Git ignores it. */
export const downloads = fileURLToPath(new URL("../../.servers/", import.meta.url));
