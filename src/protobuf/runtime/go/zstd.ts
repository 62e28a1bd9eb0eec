// Go reads `value` as zstd if it starts with zstd's magic number, and as plain protobuf otherwise.
import { decompress } from "fzstd";

const MAGIC = [0x28, 0xb5, 0x2f, 0xfd];
// One segment, whose size follows in four bytes.
const FRAME_DESCRIPTOR = 0xa0;
const FRAME_HEADER_BYTES = 9;
const BLOCK_HEADER_BYTES = 3;
const MAX_BLOCK_BYTES = 128 * 1024;

const looksCompressed = (bytes: Uint8Array): boolean => MAGIC.every((byte, at) => bytes[at] === byte);

/** A zstd frame that holds `bytes` as they are, for a message that happens to start with the magic number. */
function rawFrame(bytes: Uint8Array): Uint8Array {
  const blockCount = Math.ceil(bytes.length / MAX_BLOCK_BYTES);
  const frame = new Uint8Array(FRAME_HEADER_BYTES + blockCount * BLOCK_HEADER_BYTES + bytes.length);
  frame.set([...MAGIC, FRAME_DESCRIPTOR]);
  new DataView(frame.buffer).setUint32(MAGIC.length + 1, bytes.length, true);
  let at = FRAME_HEADER_BYTES;
  for (let index = 0; index < blockCount; index++) {
    const block = bytes.subarray(index * MAX_BLOCK_BYTES, (index + 1) * MAX_BLOCK_BYTES);
    // From the lowest bit: whether it is the last block, two zeros for a raw one, then its size.
    const header = (block.length << 3) | Number(index === blockCount - 1);
    frame.set([header, header >> 8, header >> 16], at);
    frame.set(block, at + BLOCK_HEADER_BYTES);
    at += BLOCK_HEADER_BYTES + block.length;
  }
  return frame;
}

export const toStored = (bytes: Uint8Array): Uint8Array => (looksCompressed(bytes) ? rawFrame(bytes) : bytes);
export const fromStored = (bytes: Uint8Array): Uint8Array =>
  looksCompressed(bytes) ? decompress(bytes) : bytes;
