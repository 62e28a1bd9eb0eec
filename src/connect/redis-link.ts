import { setTimeout as sleep } from "node:timers/promises";
import { redisCommands } from "../clients/redis/adapt.js";
import type { RedisCommands } from "../clients/redis/commands.js";
import { answered } from "../clients/redis/ping.js";
import { errorCodeOf } from "../clients/redis/replies.js";
import { abortable } from "../support/abort.js";
import { reasonOf } from "../support/reason.js";
import type { Dial, Dialed } from "./redis-dialers.js";

// Silence is counted in ticks, so that a process that was itself stalled does not blame the server.
const TICKS_OF_SILENCE = 10;
const LOADING_POLL_MS = 100;

export interface LinkEvents {
  onEnd(reason: unknown): void;
  /** The server refused a write because it is a replica. */
  onReadonly(): void;
}

/** One connection to Redis, which ends itself when calls wait on it and nothing comes back. */
export class Link {
  readonly redis: RedisCommands;
  readonly #dialed: Dialed;
  readonly #events: LinkEvents;
  readonly #ended = new AbortController();
  readonly #timer: NodeJS.Timeout;
  #waiting = 0;
  #silentTicks = 0;
  #bytesRead: number | undefined;
  #isRetired = false;

  constructor(dial: Dial, silenceMs: number, events: LinkEvents) {
    this.#events = events;
    this.#dialed = dial((error) => this.end(error));
    this.redis = redisCommands(this.#dialed.client, "connect");
    this.#timer = setInterval(() => this.#tick(silenceMs), silenceMs / TICKS_OF_SILENCE).unref();
  }

  /** Resolves once the server has let us in and has loaded its data. */
  async open(): Promise<void> {
    try {
      await this.watch(abortable(this.#dialed.connect(), this.#ended.signal));
      while (await this.#isLoading()) await sleep(LOADING_POLL_MS);
      this.#ended.signal.throwIfAborted();
    } catch (error) {
      this.end(error);
      throw this.#ended.signal.reason;
    }
  }

  watch<Result>(call: Promise<Result>): Promise<Result> {
    this.#waiting++;
    return call.then(this.#onResult, this.#onError);
  }

  /** Ends once the calls that wait on it have. */
  retire(): void {
    this.#isRetired = true;
  }

  end(reason: unknown): void {
    if (this.#ended.signal.aborted) return;
    this.#ended.abort(reason);
    clearInterval(this.#timer);
    this.#dialed.close();
    this.#events.onEnd(reason);
  }

  async #isLoading(): Promise<boolean> {
    const [node] = await this.redis.masters();
    try {
      await answered(this.watch(node!.send("PING")));
      return false;
    } catch (error) {
      if (errorCodeOf(error) === "LOADING") return true;
      throw error;
    }
  }

  readonly #onResult = <Result>(result: Result): Result => {
    this.#waiting--;
    this.#silentTicks = 0;
    return result;
  };

  readonly #onError = (error: unknown): never => {
    this.#waiting--;
    const { aborted, reason } = this.#ended.signal as { aborted: boolean; reason: unknown };
    // The client's own error says that the connection closed, but not why.
    if (errorCodeOf(error) === undefined) throw aborted ? reason : error;
    this.#silentTicks = 0;
    // Before Redis 7, a script's error has the code in its middle.
    if (/(?:^| -)READONLY /.test(reasonOf(error))) this.#events.onReadonly();
    throw error;
  };

  #tick(silenceMs: number): void {
    const bytesRead = this.#dialed.bytesRead?.();
    const isSilent = this.#waiting > 0 && bytesRead === this.#bytesRead;
    this.#bytesRead = bytesRead;
    this.#silentTicks = isSilent ? this.#silentTicks + 1 : 0;
    if (this.#silentTicks > TICKS_OF_SILENCE) this.end(new Error(`no answer in ${silenceMs / 1000} s`));
    else if (this.#isRetired && !this.#waiting) this.end(new Error("the server has become a replica"));
  }
}
