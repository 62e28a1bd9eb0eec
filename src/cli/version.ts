import { createRequire } from "node:module";

export const { version } = createRequire(import.meta.url)("keyschema/package.json") as { version: string };
