import { warnOfUnknownOptions } from "../../support/options.js";
import type { Encoder } from "../contract/encoder.js";
import { StoreError, toStoreError } from "../contract/errors.js";
import { checkInner } from "../encoding/inner.js";
import { webStreams } from "../encoding/web-apis.js";

const DEFAULT_MAX_BYTES = 64 * 1024 * 1024;

/**
 * Compresses what another encoder writes, as standard gzip.
 *
 * @example
 * ```ts
 * import { gzip } from "keyschema/encoders/gzip";
 * import { json } from "keyschema/encoders/json";
 * import { createStore } from "keyschema/store";
 *
 * const store = createStore({ encoder: gzip(json(), { maxBytes: 1_000_000 }) });
 * await store.set("page", "<p>Hello</p>");
 * await store.get("page"); // "<p>Hello</p>"
 * ```
 */
export function gzip(
  inner: Encoder,
  options: {
    /** The largest uncompressed value to write or read; past it is `too_large`. 64 MiB by default. */
    maxBytes?: number | undefined;
  } = {},
): Encoder {
  checkInner("gzip", inner);
  warnOfUnknownOptions("gzip", options, ["maxBytes"]);
  const { maxBytes = DEFAULT_MAX_BYTES } = options;
  if (!Number.isSafeInteger(maxBytes) || maxBytes < 1) {
    throw new RangeError("maxBytes must be a positive integer.");
  }
  return {
    async encode(value) {
      const bytes = await inner.encode(value);
      // A larger value could be written, but `decode` would then refuse it.
      if (bytes.length > maxBytes) throw tooLarge(maxBytes);
      return transform(bytes, new (webStreams().CompressionStream)("gzip"), Infinity);
    },
    async decode(bytes) {
      return inner.decode(await inflate(bytes, maxBytes));
    },
  };
}

async function inflate(bytes: Uint8Array, maxBytes: number): Promise<Uint8Array> {
  const message = "The stored bytes are not valid gzip.";
  // Node inflates no input to no output, without an error.
  if (bytes.length === 0) throw new StoreError("decode_failed", message);
  try {
    return await transform(bytes, new (webStreams().DecompressionStream)("gzip"), maxBytes);
  } catch (error) {
    throw toStoreError("decode_failed", message, error);
  }
}

async function transform(
  input: Uint8Array,
  stream: { readable: ReadableStream<Uint8Array>; writable: WritableStream<Uint8Array> },
  maxBytes: number,
): Promise<Uint8Array> {
  // Browsers inflate each written chunk whole, so small ones bound how far past the limit they get.
  const step = maxBytes === Infinity ? input.length : 16 * 1024;
  let offset = 0;
  const source = new (webStreams().ReadableStream)<Uint8Array>({
    pull(controller) {
      if (offset >= input.length) return controller.close();
      const chunk = input.subarray(offset, offset + step);
      offset += step;
      controller.enqueue(chunk);
    },
  });
  const reader = source.pipeThrough(stream).getReader();
  const chunks: Uint8Array[] = [];
  let length = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    length += next.value.length;
    if (length > maxBytes) {
      await reader.cancel();
      throw tooLarge(maxBytes);
    }
    chunks.push(next.value);
  }
  return concat(chunks, length);
}

function concat(chunks: Uint8Array[], length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}

function tooLarge(maxBytes: number): StoreError {
  return new StoreError("too_large", `The uncompressed value is larger than maxBytes (${maxBytes}).`);
}
