// SHA-256 (FIPS 180-4). Web Crypto's digest is asynchronous, and a key is built synchronously.
import { utf8 } from "../../core/internal.js";

function firstPrimes(count: number): number[] {
  const primes: number[] = [];
  for (let candidate = 2; primes.length < count; candidate++) {
    if (primes.every((prime) => candidate % prime)) primes.push(candidate);
  }
  return primes;
}

/** The first 32 bits of the root's fraction, in integers, since engines may round `Math.cbrt` differently. */
function rootFraction(prime: number, degree: bigint): number {
  const scaled = BigInt(prime) << (32n * degree);
  let root = 0n;
  for (let bit = 1n << 36n; bit; bit >>= 1n) if ((root | bit) ** degree <= scaled) root |= bit;
  return Number(BigInt.asIntN(32, root));
}

const PRIMES = firstPrimes(64);
const INITIAL_STATE = PRIMES.slice(0, 8).map((prime) => rootFraction(prime, 2n));
const ROUND_CONSTANTS = Int32Array.from(PRIMES, (prime) => rootFraction(prime, 3n));
const schedule = new Int32Array(64);

type State = [number, number, number, number, number, number, number, number];

function rotate(word: number, bits: number): number {
  return (word >>> bits) | (word << (32 - bits));
}

function compress(state: State, message: DataView, offset: number): State {
  let [a, b, c, d, e, f, g, h] = state;
  for (let round = 0; round < 64; round++) {
    if (round < 16) {
      schedule[round] = message.getInt32(offset + round * 4);
    } else {
      const far = schedule[round - 15]!;
      const near = schedule[round - 2]!;
      const farMix = rotate(far, 7) ^ rotate(far, 18) ^ (far >>> 3);
      const nearMix = rotate(near, 17) ^ rotate(near, 19) ^ (near >>> 10);
      schedule[round] = schedule[round - 16]! + farMix + schedule[round - 7]! + nearMix;
    }
    const choice = (e & f) ^ (~e & g);
    const majority = (a & b) ^ (a & c) ^ (b & c);
    const sum =
      (h +
        (rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25)) +
        choice +
        ROUND_CONSTANTS[round]! +
        schedule[round]!) |
      0;
    const top = (sum + (rotate(a, 2) ^ rotate(a, 13) ^ rotate(a, 22)) + majority) | 0;
    h = g;
    g = f;
    f = e;
    e = (d + sum) | 0;
    d = c;
    c = b;
    b = a;
    a = top;
  }
  return [a, b, c, d, e, f, g, h].map((word, index) => (word + state[index]!) | 0) as State;
}

/** The digest of the text's UTF-8 bytes, in hex. */
export function sha256(text: string): string {
  const bytes = utf8(text);
  const padded = new Uint8Array(Math.ceil((bytes.length + 9) / 64) * 64);
  const message = new DataView(padded.buffer);
  padded.set(bytes);
  padded[bytes.length] = 0x80;
  message.setBigUint64(padded.length - 8, BigInt(bytes.length) * 8n);

  let state = INITIAL_STATE as State;
  for (let offset = 0; offset < padded.length; offset += 64) state = compress(state, message, offset);
  return state.map((word) => (word >>> 0).toString(16).padStart(8, "0")).join("");
}
