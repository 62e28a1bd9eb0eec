import type { RedisCommands } from "../clients/redis/commands.js";
import type { Reply } from "../clients/redis/replies.js";
import { runScript } from "../clients/redis/script.js";
import { StoreError } from "../store/contract/errors.js";
import type { Signal } from "../support/abort.js";
import { checkedSet } from "./checked-set.js";
import type { CheckedCodec } from "./codecs/checked.js";
import { type Expectation, failureOf } from "./failures.js";
import { COUNT_REPLACEMENTS, INCREMENT, TAKE, WRITE } from "./scripts.js";

export interface Declared extends Expectation {
  readonly expiry: "creation" | "write";
}

export interface CallSettings {
  readonly signal: Signal;
  readonly ttlMs: number | undefined;
}

function replacementsIn(reply: Reply): number {
  if (typeof reply === "string") return reply.includes("\uFFFD") ? reply.split("\uFFFD").length - 1 : 0;
  let sum = 0;
  for (const item of reply ?? []) sum += replacementsIn(item);
  return sum;
}

/** One call of a member, on one key. Whatever the client throws comes out as a `StoreError`. */
export class Call {
  readonly #redis: RedisCommands;
  readonly #declared: Declared;
  readonly #key: string;
  readonly signal: Signal;
  readonly ttlMs: number | undefined;

  constructor(redis: RedisCommands, declared: Declared, key: string, { signal, ttlMs }: CallSettings) {
    this.#redis = redis;
    this.#declared = declared;
    this.#key = key;
    this.signal = signal;
    this.ttlMs = ttlMs;
  }

  /** Another call on the same key. */
  with(settings: CallSettings): Call {
    return new Call(this.#redis, this.#declared, this.#key, settings);
  }

  send(command: string, args?: readonly string[]): Promise<Reply> {
    this.signal?.throwIfAborted();
    return this.#redis.send(command, this.#key, args).catch((cause: unknown) => this.#fail(cause));
  }

  script(source: string, args: readonly string[]): Promise<Reply> {
    this.signal?.throwIfAborted();
    return runScript(this.#redis, source, [this.#key], args).catch((cause: unknown) => this.#fail(cause));
  }

  /** As `checkedSet`. */
  set(args: readonly string[]): Promise<Reply> {
    this.signal?.throwIfAborted();
    return checkedSet(this.#redis, this.#key, args).catch((cause: unknown) => this.#fail(cause));
  }

  /** For a command that changes nothing and replies with stored text. */
  async read(command: string, args: readonly string[] = []): Promise<Reply> {
    const reply = await this.send(command, args);
    if (!replacementsIn(reply)) return reply;
    return this.#intact(await this.script(COUNT_REPLACEMENTS, [command, ...args]));
  }

  /** Runs a command and applies the TTL, as one step. */
  write(command: string, args: readonly string[]): Promise<Reply> {
    return this.ttlMs === undefined ? this.send(command, args) : this.writeWith(WRITE, [command, ...args]);
  }

  /** For a script that ends with `APPLY_TTL`. Its own arguments start at ARGV[3]. */
  writeWith(source: string, args: readonly string[]): Promise<Reply> {
    return this.script(source, [String(this.ttlMs ?? ""), this.#declared.expiry, ...args]);
  }

  /** Adds to an integer. The amount is the last of `args`. */
  async increment(command: "INCRBY" | "HINCRBY", args: readonly string[]): Promise<number> {
    const sum = await this.writeWith(INCREMENT, [command, ...args]);
    if (sum !== null) return Number(sum);
    const message = `a value of ${this.#declared.template} would not be a safe integer, so it was left as it is`;
    throw new StoreError("decode_failed", message);
  }

  /** For a command that removes an item and replies with it. */
  async take(command: string, codec: CheckedCodec): Promise<unknown> {
    const reply = await this.writeWith(TAKE, [command]);
    const counted = Array.isArray(reply) ? reply : ["0", reply];
    try {
      return await codec.read(this.#intact(counted));
    } catch (error) {
      const message = `${(error as Error).message}; it has been removed, and its text is in cause.text`;
      throw new StoreError("decode_failed", message, { cause: { text: counted[1], error } });
    }
  }

  #intact(counted: Reply): Reply {
    const [count, reply = null] = counted as Reply[];
    if (replacementsIn(reply) === Number(count)) return reply;
    throw notText(this.#declared);
  }

  async #fail(cause: unknown): Promise<never> {
    throw await failureOf(cause, this.#redis, this.#declared, [this.#key]);
  }
}

export function notText({ template }: Expectation): StoreError {
  return new StoreError("decode_failed", `a key of ${template} holds bytes that are not UTF-8`);
}
