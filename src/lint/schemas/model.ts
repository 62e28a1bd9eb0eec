import type { ts } from "ts-morph";
import type { KeySchemaError, Layout } from "../../core/internal.js";
import type { FoundDefaults } from "./defaults.js";

/** One call of `schema` or `dynamicSchema`. */
export interface FoundDeclaration {
  readonly name: string;
  readonly call: ts.CallExpression;
  readonly templateNode: ts.Expression;
  /** `User` in `schema<User>()` or `schema(User)`. */
  readonly subject: ts.Node | undefined;
  /** Absent where the template is refused or is not constant. */
  readonly layout: Layout | undefined;
  readonly defaults: FoundDefaults;
  /** What shapes the keys and is not constant, such as `The escape option`. The layout is then a guess. */
  readonly unknownOption: string | undefined;
  /** Why the run time would refuse it. */
  readonly error: KeySchemaError | undefined;
  /** `null` is no TTL, and `undefined` one that is not constant. */
  readonly ttlMs: number | null | undefined;
}

/** One call of `keyspace`. */
export interface FoundKeyspace {
  readonly call: ts.CallExpression;
  readonly members: Map<string, FoundSchema>;
  /** Its members' layouts then lack the prefix. */
  readonly hasUnknownPrefix: boolean;
  /** Also true where `allow` is not constant. */
  readonly allows: (a: string, b: string) => boolean;
  readonly error: KeySchemaError | undefined;
}

/** A declaration as it builds keys: by itself, or once for each keyspace that holds it. */
export interface FoundSchema {
  readonly name: string;
  readonly declaration: FoundDeclaration;
  /** With the keyspace's prefix. */
  readonly layout: Layout;
  readonly ttlMs: number | null | undefined;
  /** The keyspaces that hold it, innermost first, and its name in each. */
  readonly memberships: readonly { keyspace: FoundKeyspace; name: string }[];
  /**
   * Schemas are compared only with those of the same store, which is the name of their scope. Where the
   * keys are generated or not fully known, it is a node, which no unrelated schema shares.
   */
  readonly store: string | ts.Node;
}

/** All that a project declares. */
export interface Inventory {
  /** The schemas of the linted files whose keys are known, in the order of the source. */
  readonly schemas: readonly FoundSchema[];
  /** Those of the rest of the project, when only part of it is linted. */
  readonly otherSchemas: readonly FoundSchema[];
  /** Every declaration in the linted files, valid or not. */
  readonly declarations: readonly FoundDeclaration[];
  readonly keyspaces: readonly FoundKeyspace[];
  /** The schema that an expression such as `keys.user` stands for. */
  readonly schemaAt: (reference: ts.Node) => FoundSchema | undefined;
}
