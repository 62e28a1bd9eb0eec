import type { ts } from "ts-morph";
import type { Project } from "../project/open.js";
import { describePlace } from "../source/place.js";
import { brokenSources } from "./broken-sources.js";
import { handedOn } from "./handed-on.js";
import type { FoundDeclaration, Inventory } from "./model.js";

/** Receives one line about something that a command's result leaves out. */
export type OnOmission = (line: string) => void;

/** What the linter cannot read of a declaration, and what follows from that. */
export function unreadablePart(
  declaration: FoundDeclaration,
): { node: ts.Node; message: string } | undefined {
  const { name, call, templateNode, layout, error, unknownOption, defaults } = declaration;
  if (error) return undefined;
  if (!layout && !unknownOption) {
    const message = `The template of ${name} is not one constant string, so it is not listed, locked or compared with others`;
    return { node: templateNode, message };
  }
  const node = call.arguments[1] ?? call;
  if (!unknownOption) {
    const message = `A default of ${name} is not constant, so the lock file misses a change to it`;
    return defaults.isComplete ? undefined : { node, message };
  }
  const outcome = layout
    ? "so it is not compared with others, and the lock file may miss a change to it"
    : "so it is not listed, locked or compared with others";
  return {
    node,
    message: `${unknownOption} of ${name} cannot be read, ${outcome}`,
  };
}

/** For the commands that run no rules: why their schemas may not be all that the project has. */
export function omissionsOf(context: Project & Inventory): string[] {
  const { cwd, declarations, keyspaces } = context;
  const ofFiles = brokenSources(context, []).map((problem) => `${problem}, so schemas may be missing`);
  const ofSchemas = declarations.flatMap((declaration) => {
    const { name, call, error } = declaration;
    const message = error ? `${name} is left out: ${error.message}` : unreadablePart(declaration)?.message;
    return message ? [`${describePlace(cwd, call)}: ${message}`] : [];
  });
  const ofKeyspaces = keyspaces.flatMap(({ call, error }) =>
    error ? [`${describePlace(cwd, call)}: the keyspace's prefix is left out: ${error.message}`] : [],
  );
  const ofCalls = handedOn(context.codebase).map(
    ({ node, message }) => `${describePlace(cwd, node)}: ${message}`,
  );
  return [...ofFiles, ...ofSchemas, ...ofCalls, ...ofKeyspaces];
}
