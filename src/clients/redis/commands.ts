// What the backend needs of Redis, whichever client speaks to it.

export interface RedisNode {
  /** One page of keys, as stored: clients neither add their prefix to the pattern nor strip it. */
  scan(cursor: string, pattern: Buffer, count: number): Promise<[cursor: Buffer, keys: Buffer[]]>;
  ping(): Promise<unknown>;
}

/** Keys are given without `keyPrefix`. */
export interface RedisCommands {
  keyPrefix: Buffer;
  /** If so, a command can name only one key, since others may be in other slots. */
  isCluster: boolean;
  get(key: string): Promise<Buffer | null>;
  set(key: string, value: Buffer, ttlMs: number | undefined): Promise<unknown>;
  pttl(key: string): Promise<number | string>;
  del(keys: string[]): Promise<unknown>;
  exists(keys: string[]): Promise<number | string>;
  mget(keys: string[]): Promise<(Buffer | null)[]>;
  mset(entries: [string, Buffer][]): Promise<unknown>;
  /** Every node that owns keys. Rejects rather than leave one out. */
  masters(): Promise<RedisNode[]>;
}
