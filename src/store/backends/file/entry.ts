// The bytes of one entry; docs/backends/file.md has the table. The head, all but the value, has a
// checksum of its own, so that a listing or a sweep can trust it without reading the value.
import { createHash } from "node:crypto";
import { open, readFile } from "node:fs/promises";
import { basename } from "node:path";
import { StoreError } from "../../contract/errors.js";
import { ENVELOPE_HEADER_BYTES, unwrap, wrap, type Unwrapped } from "../../layout/envelope.js";
import { unlessMissing } from "./file-system.js";
import { idOf } from "./layout.js";
import { withOpenFile } from "./open-files.js";

const MAGIC = Buffer.from("ksf\x01");
const HEAD_SUM_AT = 4;
const VALUE_SUM_AT = 8;
const KEY_LENGTH_AT = 12;
const KEY_AT = 14;
const FIRST_READ_BYTES = 512;
// Well inside the 2 GiB that Node can read back in one piece.
const MAX_VALUE_BYTES = 2 ** 30;

interface Head {
  key: string;
  expiresAt: number | undefined;
}

const checksum = (bytes: Uint8Array): number => createHash("sha256").update(bytes).digest().readUInt32BE();

const headLength = (bytes: Buffer): number =>
  KEY_AT + bytes.readUInt16BE(KEY_LENGTH_AT) + ENVELOPE_HEADER_BYTES;

const damaged = (path: string, reason: string): StoreError =>
  new StoreError("decode_failed", `Cannot read ${path}: ${reason}.`);

export function encodeEntry(key: string, value: Uint8Array, ttlMs: number | undefined): Uint8Array {
  if (value.length > MAX_VALUE_BYTES) {
    throw new StoreError(
      "too_large",
      `The value has ${value.length} bytes; the limit is ${MAX_VALUE_BYTES}.`,
    );
  }
  const keyBytes = Buffer.from(key);
  const bytes = Buffer.concat([Buffer.alloc(KEY_AT), keyBytes, wrap(value, ttlMs)]);
  bytes.set(MAGIC);
  bytes.writeUInt16BE(keyBytes.length, KEY_LENGTH_AT);
  bytes.writeUInt32BE(checksum(value), VALUE_SUM_AT);
  bytes.writeUInt32BE(checksum(bytes.subarray(VALUE_SUM_AT, headLength(bytes))), HEAD_SUM_AT);
  return bytes;
}

function decodeHead(path: string, bytes: Buffer): Head {
  if (bytes.length < KEY_AT) throw damaged(path, "it is cut short");
  if (!MAGIC.equals(bytes.subarray(0, MAGIC.length))) throw damaged(path, "its format is unknown");
  const end = headLength(bytes);
  if (checksum(bytes.subarray(VALUE_SUM_AT, end)) !== bytes.readUInt32BE(HEAD_SUM_AT)) {
    throw damaged(path, "its key or expiry is damaged");
  }
  const envelopeAt = end - ENVELOPE_HEADER_BYTES;
  const key = bytes.toString("utf8", KEY_AT, envelopeAt);
  if (idOf(key) !== basename(path)) throw damaged(path, "it holds another key");
  return { key, expiresAt: unwrap(bytes.subarray(envelopeAt)).expiresAt };
}

export async function readEntry(path: string, signal?: AbortSignal): Promise<Unwrapped | undefined> {
  const bytes = await unlessMissing(withOpenFile(() => readFile(path, { signal })));
  if (!bytes) return undefined;
  const { expiresAt } = decodeHead(path, bytes);
  const value = new Uint8Array(bytes.subarray(headLength(bytes)));
  if (checksum(value) !== bytes.readUInt32BE(VALUE_SUM_AT)) throw damaged(path, "its value is damaged");
  return { value, expiresAt };
}

export function readHead(path: string): Promise<Head | undefined> {
  return withOpenFile(() => openAndReadHead(path));
}

async function openAndReadHead(path: string): Promise<Head | undefined> {
  const file = await unlessMissing(open(path));
  if (!file) return undefined;
  const readStart = async (length: number): Promise<Buffer> => {
    const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(length), 0, length, 0);
    return buffer.subarray(0, bytesRead);
  };
  try {
    const start = await readStart(FIRST_READ_BYTES);
    const hasLongKey = start.length >= KEY_AT && headLength(start) > start.length;
    return decodeHead(path, hasLongKey ? await readStart(headLength(start)) : start);
  } finally {
    await file.close();
  }
}
