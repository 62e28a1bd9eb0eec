import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { projectRoot } from "../support/packed.js";

export const read = (file: string) => readFileSync(join(projectRoot, file), "utf8");

export const filesIn = (folder: string, extension: string) =>
  (readdirSync(join(projectRoot, folder), { recursive: true }) as string[])
    .filter((file) => file.endsWith(extension))
    .map((file) => join(folder, file));

export const pages = ["README.md", "CONTRIBUTING.md", ...filesIn("docs", ".md")];
