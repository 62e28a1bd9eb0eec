/**
 * The folders of src. `uses` names the other layers that one may import. `order` lists its own parts from
 * the bottom up: a file may import from its own part and from those before it.
 * `.` stands for the layer's files that are not listed, and `a/*` for each thing in `a`, apart from the rest.
 */
export const LAYERS = {
  core: {
    uses: [],
    order: [".", "template", "kinds", "types", "build", "match", "schema", "keyspace", "internal"],
  },
  kinds: { uses: ["core"], order: ["hash", "."] },
  support: { uses: ["core"], order: [".", "terminal"] },
  clients: { uses: ["core", "support"], order: ["aws", "redis"] },
  store: {
    uses: ["core", "support", "clients"],
    order: ["contract", "layout", "encoding", "encoders/*", "backends/*", ".", "testing"],
  },
  redis: {
    uses: ["core", "support", "clients", "store"],
    order: ["eventually", "codecs", ".", "structures", "lock", "index"],
  },
  table: {
    uses: ["core", "support", "clients"],
    order: [".", "items", "types", "entities", "memory", "dynamodb", "s3", "index"],
  },
  protobuf: { uses: ["core", "support", "table"], order: ["runtime", "plugin"] },
  lint: {
    uses: ["core", "kinds", "support"],
    order: [
      ".",
      "source",
      "project",
      "schemas",
      "keys",
      "rules",
      "fix",
      "report",
      "settings",
      "reporters",
      "engine",
      "run",
      "index",
    ],
  },
  audit: { uses: ["core", "support", "clients"], order: ["dumps", ".", "redis", "page"] },
  connect: { uses: ["core", "support", "clients", "store", "table"], order: ["."] },
  cli: {
    uses: ["core", "support", "store", "connect", "lint", "audit"],
    order: [".", "commands", "main", "bin"],
  },
};
