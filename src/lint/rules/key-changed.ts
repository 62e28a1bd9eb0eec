import { join, resolve } from "node:path";
import type { ts } from "ts-morph";
import { withPrefix } from "../../core/internal.js";
import { groupBy } from "../../support/group-by.js";
import { identityOf, LOCK_FILE, type LockEntry, readLock } from "../lock-file.js";
import { attempt } from "../schemas/library.js";
import { compareWithLock, entryOf } from "../schemas/locked.js";
import type { FoundSchema } from "../schemas/model.js";
import type { Codebase } from "../source/codebase.js";
import { foldConstant } from "../source/constants.js";
import { propertiesOf } from "../source/properties.js";
import { defineRule, type RuleContext, type RuleFinding } from "./rule.js";

const ADVICE = "Stored keys would be orphaned; if that is intended, run keyschema lock";

function describeEntry({ template, escape }: LockEntry): string {
  return JSON.stringify(template) + (escape ? "" : " with escape: false");
}

/** What a version that did not ask the type checker for a `prefix` or for `escape` locked the schema as. */
function identityBySyntax(codebase: Codebase, { declaration, memberships }: FoundSchema): string {
  const optionOf = (call: ts.CallExpression, name: string): unknown => {
    const node = propertiesOf(codebase, call.arguments[1]).byName.get(name);
    return node && foldConstant(codebase, node);
  };
  const { template } = memberships.reduce((layout, { keyspace }) => {
    const prefix = optionOf(keyspace.call, "prefix");
    if (typeof prefix !== "string") return layout;
    return attempt(() => withPrefix({ ...layout, fields: {} }, prefix)).value ?? layout;
  }, declaration.layout!);
  return identityOf({ template, escape: optionOf(declaration.call, "escape") !== false });
}

/** A default that is added or removed moves no key: without it, every caller gives the value. */
function* changedDefaults(
  { schemas, cwd, covers }: RuleContext,
  locked: readonly LockEntry[],
): Generator<RuleFinding> {
  for (const entry of locked) {
    if (!entry.defaults || !covers(resolve(cwd, entry.file))) continue;
    const { template, defaults } = entry;
    const current = schemas
      .filter(({ layout }) => identityOf(layout) === identityOf(entry))
      .map((schema) => ({ node: schema.declaration.call, ...entryOf(schema, cwd) }));
    // Schemas in different scopes can share a template, each with its own defaults.
    const namesakes = current.filter(({ name, file }) => name === entry.name && file === entry.file);
    const changes = (namesakes.length ? namesakes : current).map(({ node, name, defaults: now = {} }) =>
      Object.entries(defaults)
        .filter(([placeholder, text]) => Object.hasOwn(now, placeholder) && now[placeholder] !== text)
        .map(([placeholder, text]) => {
          const change = `from ${JSON.stringify(text)} to ${JSON.stringify(now[placeholder])}`;
          return {
            node,
            message: `${name} changed its default for ${placeholder} ${change}. ${ADVICE}`,
            template,
          };
        }),
    );
    if (changes.every(({ length }) => length > 0)) yield* changes[0] ?? [];
  }
}

export default defineRule({
  name: "key-changed",
  defaultSeverity: "error",
  description: "A locked schema that is gone or now builds other keys",
  *check(context) {
    const { cwd, codebase } = context;
    const locked = readLock(cwd);
    yield* changedDefaults(context, locked);
    const { gone } = compareWithLock(context, locked);
    if (!gone.length) return;

    const identities = new Set(locked.map(identityOf));
    const added = context.schemas
      .filter(({ layout }) => !identities.has(identityOf(layout)))
      .map((schema) => ({ schema, node: schema.declaration.call, ...entryOf(schema, cwd) }));
    const addedByName = new Map(groupBy(added, ({ name }) => name).map((group) => [group[0]!.name, group]));

    for (const entry of gone) {
      const { name, file, template, line } = entry;
      const namesakes = addedByName.get(name) ?? [];
      const successor = namesakes.find((schema) => schema.file === file) ?? namesakes[0];
      const lookalike = namesakes.find(
        ({ schema }) => identityBySyntax(codebase, schema) === identityOf(entry),
      );
      if (lookalike) {
        // The lock file does not say which version wrote it, so this may be a change or none.
        const message =
          `${name} is locked as ${describeEntry(entry)}, and is ${describeEntry(lookalike)}. ` +
          "If you did not change it, an earlier keyschema could not read that option: run keyschema lock. " +
          "If you did, stored keys would be orphaned";
        yield { node: lookalike.node, message, template, severity: "warning" };
      } else if (successor) {
        const message = `${name} changed from ${describeEntry(entry)} to ${describeEntry(successor)}. ${ADVICE}`;
        yield { node: successor.node, message, template };
      } else {
        const message = `${name} (${file}) is gone: no schema declares ${describeEntry(entry)}. ${ADVICE}`;
        yield { place: { path: join(cwd, LOCK_FILE), line, column: 1 }, message, template };
      }
    }
  },
});
