/** What a template needs to know of a kind: how it turns values into text, before escaping, and back. */
export interface KindCodec<Value = unknown, Width extends number = number> {
  /** What `write` accepts, for messages. */
  readonly takes: string;
  /** `undefined` for a value that it refuses. */
  readonly write: (value: unknown) => string | undefined;
  /** `undefined` for text that `write` cannot give. */
  readonly read: (text: string) => Value | undefined;
  /** 0 where the width varies. Text of a fixed width needs no escaping. */
  readonly width: Width;
  /** Whether different values can be written as one text, so that a key does not tell which it was. */
  readonly merges?: true;
  /** The kind, if it comes from the `kinds` option. */
  readonly custom?: object;
}

/** The kinds that one template may name. */
export interface KnownKinds {
  /** The codec for `<name>` or `<name:kind>`, or `undefined` if there is no such kind. */
  find(label: string, kind: string | undefined): KindCodec | undefined;
  /** All of them, for a message. */
  describe(): string;
}
