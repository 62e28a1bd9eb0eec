import { fingerprintOf } from "../../core/internal.js";
import { placeOf } from "../place.js";
import { displayPath } from "../project/file-system.js";
import type { ListedSchema } from "../report.js";
import type { FoundSchema } from "./model.js";

export function listSchema({ name, declaration, layout, ttlMs }: FoundSchema, cwd: string): ListedSchema {
  const { path, line } = placeOf(declaration.call);
  const { template } = layout;
  return {
    name,
    file: displayPath(cwd, path),
    line,
    template,
    ttlMs: ttlMs ?? null,
    fingerprint: fingerprintOf(layout),
  };
}
