import type { ts } from "ts-morph";
import type { KeySchemaError, Layout } from "../../core/internal.js";

/** One call of `schema` or `dynamicSchema`. */
export interface Declaration {
  readonly name: string;
  readonly call: ts.CallExpression;
  readonly templateNode: ts.Expression;
  /** `User` in `schema<User>()` or `schema(User)`. */
  readonly subject: ts.Node | undefined;
  /** Absent where the template is refused or is not constant. */
  readonly layout: Layout | undefined;
  /** False where an option that shapes the keys is not constant, so that the layout is a guess. */
  readonly isCertain: boolean;
  /** Why the run time would refuse it. */
  readonly error: KeySchemaError | undefined;
  /** `null` is no TTL, and `undefined` one that is not constant. */
  readonly ttlMs: number | null | undefined;
}

/** One call of `keyspace`. */
export interface Keyspace {
  readonly call: ts.CallExpression;
  readonly members: Map<string, FoundSchema>;
  /** Also true where `allow` is not constant. */
  readonly allows: (a: string, b: string) => boolean;
  readonly error: KeySchemaError | undefined;
}

/** A declaration as it builds keys: by itself, or once for each keyspace that holds it. */
export interface FoundSchema {
  readonly name: string;
  readonly declaration: Declaration;
  /** With the keyspace's prefix. */
  readonly layout: Layout;
  readonly ttlMs: number | null | undefined;
  /** The keyspaces that hold it, innermost first, and its name in each. */
  readonly memberships: readonly { keyspace: Keyspace; name: string }[];
  /** Only schemas with the same store can meet: a scope's name, or a node for keys that stand apart. */
  readonly store: string | ts.Node;
}
