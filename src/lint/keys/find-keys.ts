import type { ts } from "ts-morph";
import { displayPath } from "../file-system.js";
import type { Project } from "../project/open.js";
import { CallGraph } from "./call-graph.js";
import { DeclaredCallees } from "./callees.js";
import { type ClientNames, Clients, isCallOn } from "./clients.js";
import { KeySearch } from "./key-search.js";
import { Members } from "./members.js";
import { keysBeside, keysByName } from "./named-keys.js";
import { Origins } from "./origins.js";
import { collectSites } from "./sites.js";
import type { Part } from "./suggestion.js";
import { isTestPath } from "./test-files.js";

/** What the user can say about where keys are. */
export interface KeySettings extends ClientNames {
  /** Whether test files are read too. */
  readonly tests: boolean;
}

/** The expressions that assemble a key, each with its parts. */
export function findKeys({
  codebase,
  cwd,
  tests,
  clients,
  notClients,
}: Project & KeySettings): Map<ts.Node, Part[]> {
  // A key is often built in one file and used in another, which need not be among those linted.
  const files = new Set(
    [...codebase.files, ...codebase.otherFiles].filter(
      ({ path }) => tests || !isTestPath(displayPath(cwd, path)),
    ),
  );
  const sites = collectSites(files);
  const origins = new Origins(codebase);
  const calls = sites.invocations.filter((call) => !isCallOn(codebase, origins, call, notClients));
  const graph = new CallGraph(
    new DeclaredCallees(codebase, origins, new Members(codebase, origins, sites)),
    calls,
  );
  const known = new Clients(graph, calls, clients);

  const search = new KeySearch(graph);
  search.from([...calls.flatMap((call) => known.keyArgumentsOf(call)), ...keysByName(codebase, sites)]);
  search.from(keysBeside(codebase, [...search.keys.keys()]));
  return new Map([...search.keys].filter(([node]) => files.has(codebase.fileOf(node))));
}
