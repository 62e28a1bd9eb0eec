/** Keys or prefixes under which a fast tier may hold an old value, each until that value must have expired. */
export class Suspects {
  readonly #forMs: number;
  /** The oldest first. */
  readonly #until = new Map<string, number>();

  constructor(forMs: number) {
    this.#forMs = forMs;
  }

  get isEmpty(): boolean {
    return this.#until.size === 0;
  }

  add(text: string): void {
    this.delete(text);
    this.#until.set(text, Date.now() + this.#forMs);
  }

  delete(text: string): void {
    this.#dropExpired();
    this.#until.delete(text);
  }

  has(key: string): boolean {
    this.#dropExpired();
    return this.#until.has(key);
  }

  hasPrefixOf(key: string): boolean {
    this.#dropExpired();
    for (const prefix of this.#until.keys()) if (key.startsWith(prefix)) return true;
    return false;
  }

  #dropExpired(): void {
    for (const [oldest, until] of this.#until) {
      if (until > Date.now()) break;
      this.#until.delete(oldest);
    }
  }
}
