import { MAX_DELAY_MS } from "../../store/contract/timeout.js";
import { onAbort, type Signal } from "../../support/abort.js";
import { LockError } from "./error.js";
import type { Lease } from "./lease.js";

type Timer = ReturnType<typeof setTimeout> | undefined;

// So that one extension can fail, and the next still come in time.
const EXTENSIONS_PER_TTL = 3;

/** Extends a lease until it is released, and says when it can no longer be counted on. */
class Keeper {
  readonly #lease: Lease;
  readonly #ttlMs: number;
  readonly #onLoss: (cause: unknown) => void;
  #extension: Timer;
  #expiry: Timer;
  #isStopped = false;
  #lastFailure: unknown;

  constructor(lease: Lease, onLoss: (cause: unknown) => void) {
    this.#lease = lease;
    this.#ttlMs = Math.min(lease.ttlMs, MAX_DELAY_MS);
    this.#onLoss = onLoss;
    this.#schedule(lease.renewedAt);
  }

  /** Whether the lock was held until this call. A release that fails or hangs is left to the TTL. */
  async release(): Promise<boolean> {
    this.#stop();
    const leftMs = this.#leftMs();
    const expired = new Promise<boolean>((resolve) => {
      // Even with no time left Redis gets a moment to answer, since it may still hold the token.
      this.#expiry = setTimeout(resolve, Math.max(leftMs, this.#ttlMs / EXTENSIONS_PER_TTL), leftMs > 0);
    });
    try {
      return await Promise.race([this.#lease.release().catch(() => leftMs > 0), expired]);
    } finally {
      this.#stop();
    }
  }

  #leftMs(): number {
    return this.#lease.renewedAt + this.#ttlMs - performance.now();
  }

  #schedule(lastTriedAt: number): void {
    clearTimeout(this.#expiry);
    // A client can queue an extension for longer than the lock lives, so this does not wait for a reply.
    this.#expiry = setTimeout(() => this.#lose(), Math.max(this.#leftMs(), 0));
    const dueInMs = lastTriedAt + this.#ttlMs / EXTENSIONS_PER_TTL - performance.now();
    this.#extension = setTimeout(() => void this.#extend(), Math.max(dueInMs, 0));
  }

  async #extend(): Promise<void> {
    const triedAt = performance.now();
    let isLost = false;
    try {
      isLost = !(await this.#lease.extend());
      this.#lastFailure = undefined;
    } catch (error) {
      this.#lastFailure = error;
    }
    if (this.#isStopped) return;
    if (isLost) this.#lose();
    else this.#schedule(triedAt);
  }

  #lose(): void {
    this.#stop();
    this.#onLoss(this.#lastFailure);
  }

  #stop(): void {
    this.#isStopped = true;
    clearTimeout(this.#extension);
    clearTimeout(this.#expiry);
  }
}

/** Runs `work` under a lease that has been acquired, and releases that once the work has ended. */
export async function runHolding<Result>(
  lease: Lease,
  template: string,
  work: (context: { signal: AbortSignal }) => Result | PromiseLike<Result>,
  signal: Signal,
): Promise<Result> {
  const lostError = (cause: unknown): LockError =>
    new LockError(
      "lost",
      `the lock ${template} was lost before its work ended`,
      cause === undefined ? {} : { cause },
    );

  const controller = new AbortController();
  const stopListening = signal && onAbort(signal, (reason) => controller.abort(reason));
  let loss: LockError | undefined;
  const keeper = new Keeper(lease, (cause) => controller.abort((loss = lostError(cause))));

  async function runWork(): Promise<Result> {
    signal?.throwIfAborted();
    const result = await work({ signal: controller.signal });
    // Work that stopped early may have returned a part of its result.
    signal?.throwIfAborted();
    return result;
  }
  const [outcome] = await Promise.allSettled([runWork()]);
  stopListening?.();

  if (loss) {
    // A late extension may have kept the token there. Redis may be down, so this is not awaited.
    lease.release().catch(() => {});
    throw loss;
  }
  const wasHeld = await keeper.release();
  if (!wasHeld) throw lostError(outcome.status === "rejected" ? outcome.reason : undefined);
  if (outcome.status === "rejected") throw outcome.reason;
  return outcome.value;
}
