// What the layers above need of Redis, whichever client speaks to it.
import type { Reply } from "./replies.js";

/** One server. Keys are as stored: the client's prefix is neither added nor stripped. */
export interface RedisNode {
  /** One page of keys. */
  scan(cursor: string, pattern: Uint8Array, count: number): Promise<[cursor: string, keys: Uint8Array[]]>;
  /** Any command, as in `send("MEMORY", ["USAGE", key])`. It follows no redirection. */
  send(command: string, args?: readonly (string | Uint8Array)[]): Promise<Reply>;
}

/** Keys are given without `keyPrefix`, and commands are named in upper case. */
export interface RedisCommands {
  keyPrefix: Uint8Array;
  /**
   * A `cluster` client routes by key, so a command can name only one. A `single` client has one server,
   * which may still be a node of a cluster. A `service` holds every key behind one address.
   */
  topology: "single" | "cluster" | "service";

  /** Any command whose first argument is its only key, as in `send("HGET", key, [field])`. */
  send(command: string, key: string, args?: readonly string[]): Promise<Reply>;
  /** Use `runScript`, which chooses between the two. */
  evaluate(
    command: "EVAL" | "EVALSHA",
    script: string,
    keys: readonly string[],
    args: readonly string[],
  ): Promise<Reply>;
  /** Every node that the client knows to own keys. Rejects rather than leave one out. */
  masters(): Promise<RedisNode[]>;

  // These carry any bytes, where the members above carry text.
  get(key: string): Promise<Uint8Array | null>;
  set(key: string, value: Uint8Array, ttlMs: number | undefined): Promise<unknown>;
  mget(keys: string[]): Promise<(Uint8Array | null)[]>;
  mset(entries: [string, Uint8Array][]): Promise<unknown>;

  del(keys: string[]): Promise<unknown>;
  exists(keys: string[]): Promise<number | string>;
}
