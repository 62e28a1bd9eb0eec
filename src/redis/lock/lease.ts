import { abortable, type Signal } from "../../support/abort.js";
import { backOff } from "../../support/backoff.js";
import type { Call } from "../call.js";

const IF_HELD = `
if redis.call("GET", KEYS[1]) ~= ARGV[1] then return 0 end
return redis.call(ARGV[2], KEYS[1], unpack(ARGV, 3))`;

// Keeps the pause between two tries under 100 ms.
const LONGEST_BACK_OFF = 2;

export type Refused = "busy" | "lost";
type Outcome = "held" | Refused;

/** One holder's claim on a lock. The key holds a random token, which only this object knows. */
export class Lease {
  readonly #call: Call;
  readonly #token = crypto.randomUUID();
  readonly ttlMs: number;
  /** When the last command that started the TTL was sent. The lock is held for at least `ttlMs` from then. */
  renewedAt = 0;

  constructor(call: Call) {
    // The caller's signal ends the wait for the lock. It must not prevent the release.
    this.#call = call.with({ signal: undefined, ttlMs: call.ttlMs });
    this.ttlMs = call.ttlMs!;
  }

  async acquire(waitMs: number, signal: Signal): Promise<Outcome> {
    const deadline = performance.now() + waitMs;
    for (let retry = 0; ; retry++) {
      const outcome = await this.#tryOnce(signal);
      if (outcome === "held" || performance.now() >= deadline) return outcome;
      await backOff(Math.min(retry, LONGEST_BACK_OFF), signal);
    }
  }

  async extend(ttlMs = this.ttlMs): Promise<boolean> {
    const sentAt = performance.now();
    const isHeld = (await this.#call.script(IF_HELD, [this.#token, "PEXPIRE", String(ttlMs)])) === "1";
    if (isHeld) this.renewedAt = sentAt;
    return isHeld;
  }

  async release(): Promise<boolean> {
    return (await this.#call.script(IF_HELD, [this.#token, "DEL"])) === "1";
  }

  async #tryOnce(signal: Signal): Promise<Outcome> {
    const attempt = this.#claim();
    try {
      return await abortable(attempt, signal);
    } catch (error) {
      // After an abort the command may still win the lock, which nobody would then release.
      attempt.then((outcome) => outcome === "held" && this.release()).catch(() => {});
      throw error;
    }
  }

  async #claim(): Promise<Outcome> {
    this.renewedAt = performance.now();
    const holder = await this.#call.set([this.#token, "NX", "PX", String(this.ttlMs)]);
    // A client that resends the command after a lost reply finds its own token.
    if (holder !== null && holder !== this.#token) return "busy";
    if (this.#ageMs() <= this.ttlMs / 2) return "held";
    // The reply was so late that the lock may have passed to another. The next reply can be as late.
    return (await this.extend()) && this.#ageMs() < this.ttlMs ? "held" : "lost";
  }

  #ageMs(): number {
    return performance.now() - this.renewedAt;
  }
}
