// XXH64 with a seed of 0, which Go uses to choose a shard. The libraries for it are native, asynchronous
// or no longer kept, and a key is short.
const PRIME_1 = 0x9e3779b185ebca87n;
const PRIME_2 = 0xc2b2ae3d27d4eb4fn;
const PRIME_3 = 0x165667b19e3779f9n;
const PRIME_4 = 0x85ebca77c2b2ae63n;
const PRIME_5 = 0x27d4eb2f165667c5n;
const STRIPE_BYTES = 32;
const LANE_ROTATIONS = [1n, 7n, 12n, 18n];

const wrap = (value: bigint): bigint => BigInt.asUintN(64, value);
const rotate = (value: bigint, bits: bigint): bigint => wrap(value << bits) | (wrap(value) >> (64n - bits));
const round = (lane: bigint, word: bigint): bigint => wrap(rotate(lane + word * PRIME_2, 31n) * PRIME_1);

function hashStripes(view: DataView, end: number): bigint {
  let lanes = [PRIME_1 + PRIME_2, PRIME_2, 0n, -PRIME_1];
  for (let at = 0; at < end; at += STRIPE_BYTES)
    lanes = lanes.map((lane, index) => round(lane, view.getBigUint64(at + index * 8, true)));
  const sum = lanes.reduce((total, lane, index) => total + rotate(lane, LANE_ROTATIONS[index]!), 0n);
  return lanes.reduce((hash, lane) => wrap((hash ^ round(0n, lane)) * PRIME_1 + PRIME_4), sum);
}

export function xxhash64(bytes: Uint8Array): bigint {
  const { length } = bytes;
  const view = new DataView(bytes.buffer, bytes.byteOffset, length);
  let at = length - (length % STRIPE_BYTES);
  let hash = (at ? hashStripes(view, at) : PRIME_5) + BigInt(length);
  for (; at + 8 <= length; at += 8)
    hash = rotate(hash ^ round(0n, view.getBigUint64(at, true)), 27n) * PRIME_1 + PRIME_4;
  for (; at + 4 <= length; at += 4)
    hash = rotate(hash ^ (BigInt(view.getUint32(at, true)) * PRIME_1), 23n) * PRIME_2 + PRIME_3;
  for (; at < length; at++) hash = rotate(hash ^ (BigInt(bytes[at]!) * PRIME_5), 11n) * PRIME_1;

  hash = wrap(hash);
  hash = wrap((hash ^ (hash >> 33n)) * PRIME_2);
  hash = wrap((hash ^ (hash >> 29n)) * PRIME_3);
  return hash ^ (hash >> 32n);
}
