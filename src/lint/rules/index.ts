import type { RuleName } from "../report.js";
import { duplicate } from "./duplicate.js";
import { gluedPlaceholder } from "./glued-placeholder.js";
import { handWrittenKey } from "./hand-written-key.js";
import { invalidTemplate } from "./invalid-template.js";
import { keyChanged } from "./key-changed.js";
import { missingTtl } from "./missing-ttl.js";
import { outsideCentralModule } from "./outside-central-module.js";
import { overlap } from "./overlap.js";
import type { Rule } from "./rule.js";
import { schemaInFunction } from "./schema-in-function.js";
import { syntaxError } from "./syntax-error.js";
import { unknownField } from "./unknown-field.js";
import { unusedSchema } from "./unused-schema.js";

export const RULES: Record<RuleName, Rule> = {
  "invalid-template": invalidTemplate,
  "unknown-field": unknownField,
  overlap,
  duplicate,
  "key-changed": keyChanged,
  "hand-written-key": handWrittenKey,
  "schema-in-function": schemaInFunction,
  "glued-placeholder": gluedPlaceholder,
  "unused-schema": unusedSchema,
  "missing-ttl": missingTtl,
  "outside-central-module": outsideCentralModule,
  "syntax-error": syntaxError,
};
