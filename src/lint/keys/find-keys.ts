import type { ts } from "ts-morph";
import { displayPath } from "../file-system.js";
import type { Project } from "../project/open.js";
import { indexCallers } from "./callers.js";
import { type ClientNames, type Confidence, keyArgumentsOf } from "./clients.js";
import { KeyFlow } from "./flow.js";
import { Origins } from "./origins.js";
import { literalsOf, type Part } from "./suggestion.js";
import { isTestPath } from "./test-files.js";

/** What the user can say about where keys are. */
export interface KeySettings extends ClientNames {
  /** Whether test files are read too. */
  readonly tests: boolean;
}

/** The less is known of the receiver, the more the text must look like a key. */
const FITTING_TEXT: [Confidence, RegExp][] = [
  ["certain", /^/],
  // Not a URL, a route, or words with spaces between them, as in a log line or a query.
  ["likely", /^(?!\w*:\/\/|\/)\S*$/],
  ["possible", /^[\w.-]+:[^\s/]*$/],
];

/** The expressions that assemble a key, each with its parts. */
export function findKeys(context: Project & KeySettings): Map<ts.Node, Part[]> {
  const { codebase, cwd, tests } = context;
  // A key is often built in one file and used in another, which need not be among those linted.
  const files = new Set(
    [...codebase.files, ...codebase.otherFiles].filter(
      ({ path }) => tests || !isTestPath(displayPath(cwd, path)),
    ),
  );
  const calls = [...files].flatMap((file) => file.calls);
  const origins = new Origins(codebase);
  const flow = new KeyFlow(codebase, origins, indexCallers(origins, calls));
  const keyArguments = calls.flatMap((call) => keyArgumentsOf(origins, call, context));

  const keys = new Map<ts.Node, Part[]>();
  for (const [confidence, fitting] of FITTING_TEXT) {
    const reaching = flow.keysReaching(keyArguments.filter((each) => each.confidence === confidence));
    for (const [node, parts] of reaching) {
      if (files.has(codebase.fileOf(node)) && fitting.test(literalsOf(parts).join("x")))
        keys.set(node, parts);
    }
  }
  return keys;
}
