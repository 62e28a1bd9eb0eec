import { copyBytes } from "../support/bytes.js";
import { KeyQueue } from "../support/key-queue.js";
import type { BackendCalls } from "./backend-calls.js";
import type { Call } from "./call.js";
import { backendFailure } from "./contract/errors.js";
import { checkedReply, type MaybeBytes } from "./contract/replies.js";
import { isBackendTimeout } from "./contract/timeout.js";
import type { Entry } from "./jitter.js";
import { isValidating } from "./validating.js";
import { isThenable } from "./value-codec.js";

/**
 * A `clear` under way. It may take minutes, so later calls do not wait for it. Instead, a key that another
 * call touches is cleared out of turn, in its place among that key's calls, and the listing passes over it.
 */
interface Clearing {
  readonly includes: (key: string) => boolean;
  readonly call: Call;
  /** The keys that are cleared out of turn. */
  readonly claimed: Set<string>;
  /** The deletions of those keys, each with the keys that it found. */
  readonly claims: Promise<string[]>[];
}

type Action = "get" | "set" | "delete";

const ignore = (): void => {};

/** Makes the calls on one key reach the backend in the order they were made. Reads go together. */
export class OrderedBackend {
  readonly #backend: BackendCalls;
  readonly #queue = new KeyQueue();
  /** The oldest first. */
  readonly #clearings = new Set<Clearing>();

  constructor(backend: BackendCalls) {
    this.#backend = backend;
  }

  /** `onRead` saves the caller an `await`. The turn does not wait for a promise that it returns. */
  get<Result>(
    key: string,
    call: Call,
    onRead: (bytes: MaybeBytes) => Result | Promise<Result>,
  ): Promise<Result> {
    const send = (): Promise<unknown> => this.#backend.get(key, call);
    return this.#inOrder("get", [key], call, send, (reply) => onRead(checkedReply(reply)));
  }

  getMany(keys: readonly string[], call: Call): Promise<MaybeBytes[]> {
    return this.#inOrder("get", keys, call, () => this.#backend.getMany(keys, call), same);
  }

  /** Takes the key's turn at once, though the entry may still be being encoded. `onWritten` is as `onRead`. */
  set(
    key: string,
    encoding: Entry | Promise<Entry>,
    call: Call,
    onWritten: (entry: Entry) => Promise<void> | void = ignore,
  ): Promise<void> {
    let entry: Entry;
    let encoded: Promise<unknown> | undefined;
    if (isThenable(encoding)) encoded = encoding.then((result) => (entry = result));
    else {
      // The caller may reuse its bytes while the write waits.
      const mayWait = this.#clearings.size > 0 || this.#queue.isBusy(key);
      entry = mayWait ? { ...encoding, bytes: copyBytes(encoding.bytes) } : encoding;
    }
    const send = (): Promise<void> => this.#backend.set(entry, call);
    return this.#inOrder("set", [key], call, send, () => onWritten(entry), encoded);
  }

  /** As `set`, with one entry for each of the distinct keys. */
  setMany(keys: readonly string[], encoding: Promise<Entry[]>, call: Call): Promise<Entry[]> {
    let entries: Entry[];
    const encoded = encoding.then((result) => (entries = result));
    return this.#inOrder(
      "set",
      keys,
      call,
      () => this.#backend.setMany(entries, call),
      () => entries,
      encoded,
    );
  }

  delete(key: string, call: Call): Promise<void> {
    return this.#inOrder("delete", [key], call, () => this.#backend.delete(key, call), ignore);
  }

  deleteMany(keys: readonly string[], call: Call): Promise<void> {
    return this.#inOrder("delete", keys, call, () => this.#backend.deleteMany(keys, call), ignore);
  }

  /** Deletes the listed keys as they were at this moment, and gives them to `onDeleted` as it goes. */
  async clear(
    includes: (key: string) => boolean,
    pages: AsyncIterable<string[]>,
    call: Call,
    onDeleted: (keys: string[]) => Promise<void>,
  ): Promise<void> {
    this.#backend.checkCanList();
    const clearing: Clearing = { includes, call, claimed: new Set(), claims: [] };
    const followsAnother = this.#clearings.size > 0;
    this.#clearings.add(clearing);
    try {
      // Earlier calls may yet write keys that the listing would miss.
      this.#claim(this.#queue.busyKeys().filter(includes));
      for await (const page of pages) {
        // The other clear may have deleted these since they were listed, which only a claim finds out.
        if (followsAnother) this.#claim(page, clearing);
        const keys = page.filter((key) => !clearing.claimed.has(key));
        if (keys.length) {
          await this.#inTurn("delete", keys, call, () => this.#backend.deleteMany(keys, call), ignore);
          await onDeleted(keys);
        }
        for (const claim of clearing.claims.splice(0)) await onDeleted(await claim);
      }
    } finally {
      this.#clearings.delete(clearing);
      await Promise.allSettled(clearing.claims);
    }
    for (const claim of clearing.claims) await onDeleted(await claim);
  }

  /** Lets each clear under way, up to `last`, delete those of the keys that it has yet to. */
  #claim(keys: readonly string[], last?: Clearing): void {
    for (const clearing of this.#clearings) {
      const { includes, claimed, call } = clearing;
      const fresh = [...new Set(keys)].filter((key) => !claimed.has(key) && includes(key));
      if (fresh.length) {
        for (const key of fresh) claimed.add(key);
        const claim = this.#inTurn("delete", fresh, call, () => this.#deletePresent(fresh, call), same);
        // The clear rejects with a failure when it comes to it.
        claim.catch(ignore);
        clearing.claims.push(claim);
      }
      if (clearing === last) return;
    }
  }

  async #deletePresent(keys: readonly string[], call: Call): Promise<string[]> {
    const found = await this.#backend.getMany(keys, call);
    const present = keys.filter((_, index) => found[index]);
    call.signal?.throwIfAborted();
    if (present.length) await this.#backend.deleteMany(present, call);
    return present;
  }

  #inOrder<Reply, Result>(
    action: Action,
    keys: readonly string[],
    call: Call,
    send: () => Promise<Reply>,
    toResult: (reply: Reply) => Result | Promise<Result>,
    encoded?: Promise<unknown>,
  ): Promise<Result> {
    if (this.#clearings.size) this.#claim(keys);
    const heldKeys = action === "get" && isValidating() ? [] : keys;
    return this.#inTurn(action, heldKeys, call, send, toResult, encoded);
  }

  async #inTurn<Reply, Result>(
    action: Action,
    keys: readonly string[],
    call: Call,
    send: () => Promise<Reply>,
    toResult: (reply: Reply) => Result | Promise<Result>,
    encoded?: Promise<unknown>,
  ): Promise<Result> {
    const turn = this.#queue.take(keys, action === "get" ? "shared" : "exclusive", call.signal);
    try {
      if (encoded) await encoded;
      if (!turn.isDue) await turn.wait();
      call.signal?.throwIfAborted();
      return toResult(await send());
    } catch (cause) {
      if (isBackendTimeout(cause)) turn.timeOut(cause);
      throw backendFailure(action, cause);
    } finally {
      turn.end();
    }
  }
}

function same<Value>(value: Value): Value {
  return value;
}
