// As a namespace, since importing a name that an old version lacks would fail before it could be told so.
import * as library from "yaml";
import type { Scalar, ScalarTag } from "yaml";
import { fromBase64, toBase64 } from "../../support/base64.js";
import type { Encoder } from "../contract/encoder.js";
import { toStoreError } from "../contract/errors.js";
import { refuseOldPeer } from "../contract/old-peer.js";
import { cannotStore, toData } from "../encoding/data.js";
import { fromUtf8, toUtf8 } from "../../support/utf8.js";

// The library's own timestamps are written untagged, and would be read back as strings.
const TIMESTAMP: ScalarTag = {
  tag: "tag:yaml.org,2002:timestamp",
  identify: (value) => value instanceof Date,
  resolve: (text) => new Date(text),
  stringify: ({ value }) => (value as Date).toISOString(),
};

// The library's own binary values are Buffers on Node.
const BINARY: ScalarTag = {
  tag: "tag:yaml.org,2002:binary",
  identify: (value) => value instanceof Uint8Array,
  resolve: fromBase64,
  stringify: ({ value }) => `"${toBase64(value as Uint8Array)}"`,
};

/**
 * Stores values as YAML 1.2, for data that people read and edit. It needs the `yaml` package, and refuses
 * what would not come back the same, such as a `bigint`.
 *
 * @example
 * ```ts
 * import { yaml } from "keyschema/encoders/yaml";
 * import { createStore } from "keyschema/store";
 *
 * const store = createStore({ encoder: yaml() });
 * await store.set("settings", { retries: 3 });
 * new TextDecoder().decode(await store.getRaw("settings")); // "retries: 3\n"
 * ```
 */
export function yaml(): Encoder {
  if (typeof library.visit !== "function") refuseOldPeer("yaml", "2.0");
  return { encode, decode };
}

function encode(value: unknown): Uint8Array {
  const document = new library.Document(toData(value, { check }), { customTags: [TIMESTAMP, BINARY] });
  library.visit(document, { Scalar: quoteUnlessWord });
  return toUtf8(document.toString({ doubleQuotedAsJSON: true, lineWidth: 0 }));
}

// Quotes keep white space and odd characters exact, and keep `no` a string to YAML 1.1 readers.
function quoteUnlessWord(_: unknown, node: Scalar): void {
  if (typeof node.value !== "string") return;
  if (!/^[a-z_][\w-]*$/i.test(node.value) || /^(y|n|yes|no|on|off)$/i.test(node.value)) {
    node.type = "QUOTE_DOUBLE";
  }
}

function decode(bytes: Uint8Array): unknown {
  try {
    const document = library.parseDocument(fromUtf8(bytes), { customTags: [BINARY], prettyErrors: false });
    // A warning, such as an unknown tag, means that the value is a guess.
    const problem = document.errors[0] ?? document.warnings[0];
    if (problem) throw problem;
    if (!document.contents) throw new SyntaxError("The document is empty.");
    return document.toJS();
  } catch (error) {
    throw toStoreError("decode_failed", "The stored bytes are not valid YAML.", error);
  }
}

function check(part: unknown): void {
  const problem = findProblem(part);
  if (problem) throw cannotStore(`${problem} as YAML; json() can`);
}

function findProblem(part: unknown): string | undefined {
  if (part === undefined) return "undefined in an array";
  if (typeof part === "bigint") return "a bigint";
  if (part instanceof Map || part instanceof Set) return "a Map or a Set";
  if (part instanceof Date) {
    // The library reads the years up to 99 as 19xx.
    const year = part.getUTCFullYear();
    if (!(year >= 100 && year <= 9999)) return "a Date that is invalid or outside the years 100 to 9999";
  }
  return undefined;
}
