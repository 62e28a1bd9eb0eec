import { memoize } from "../memoize.js";
import type { Codebase } from "../source/codebase.js";
import { Evaluator } from "./evaluator.js";
import type { FoundDeclaration, FoundSchema, Inventory } from "./model.js";

export type OnProgress = (done: number, total: number) => void;

// Of the files that are not linted, only these are worth parsing.
const MAY_DECLARE = /schema|keyspace/i;

/** A schema that builds the same keys in two keyspaces is still one schema. */
function withoutRepeats(schemas: Iterable<FoundSchema>): FoundSchema[] {
  const variantsOf = memoize<FoundDeclaration, FoundSchema[]>(() => []);
  const declarations = new Set<FoundDeclaration>();
  for (const schema of schemas) {
    declarations.add(schema.declaration);
    const variants = variantsOf(schema.declaration);
    const outer = schema.memberships.at(-1)?.keyspace;
    const index = variants.findIndex(
      ({ layout, store, memberships }) =>
        layout.template === schema.layout.template &&
        store === schema.store &&
        !memberships.some(({ keyspace }) => keyspace === outer),
    );
    const twin = variants[index];
    if (twin) variants[index] = { ...twin, memberships: [...twin.memberships, ...schema.memberships] };
    else variants.push(schema);
  }
  return [...declarations].flatMap(variantsOf);
}

/** Parses the files, and finds their schemas and keyspaces. */
export function findDeclared(codebase: Codebase, onProgress?: OnProgress): Inventory {
  const evaluator = new Evaluator(codebase);
  const files = [...codebase.files, ...codebase.otherFiles.filter(({ text }) => MAY_DECLARE.test(text))];
  files.forEach((file, index) => {
    for (const call of file.calls) {
      if (call.arguments.length === 0 || call.arguments.length > 2) continue;
      if (!evaluator.declaredBy(call)) evaluator.keyspaceOf(call);
    }
    onProgress?.(index + 1, files.length);
  });

  const order = new Map(codebase.files.map((file, index) => [file, index]));
  const rank = ({ call }: FoundDeclaration): number => order.get(codebase.fileOf(call)) ?? -1;
  const compare = (a: FoundDeclaration, b: FoundDeclaration): number =>
    rank(a) - rank(b) || a.call.pos - b.call.pos;
  const all = withoutRepeats(evaluator.outermost).sort((a, b) => compare(a.declaration, b.declaration));
  return {
    schemas: all.filter(({ declaration }) => rank(declaration) >= 0),
    otherSchemas: all.filter(({ declaration }) => rank(declaration) < 0),
    declarations: [...evaluator.declarations.values()].filter((found) => rank(found) >= 0).sort(compare),
    keyspaces: [...evaluator.keyspaces],
    schemaAt: (reference) => evaluator.schemaAt(reference),
  };
}
