import { typeName } from "../../core/internal.js";
import { warnOfUnknownOptions } from "../../support/options.js";
import type { Encoder } from "../contract/encoder.js";
import { StoreError } from "../contract/errors.js";
import { checkInner } from "../encoding/inner.js";
import { webCrypto } from "../encoding/web-apis.js";

const VERSION = 1;
const KEY_BYTES = 32;
const NONCE_BYTES = 12;
const HEADER_BYTES = 1 + NONCE_BYTES;
const TAG_BYTES = 16;

type AesKey = Awaited<ReturnType<typeof crypto.subtle.importKey>>;

/**
 * Encrypts what another encoder writes, with AES-256-GCM and a fresh nonce for each value.
 *
 * @example
 * ```ts
 * import { encrypted } from "keyschema/encoders/encrypted";
 * import { json } from "keyschema/encoders/json";
 * import { createStore } from "keyschema/store";
 *
 * const key = crypto.getRandomValues(new Uint8Array(32));
 * const store = createStore({ encoder: encrypted(json(), { keys: [key] }) });
 * await store.set("token", "secret");
 * await store.get("token"); // "secret"
 * ```
 */
export function encrypted(
  inner: Encoder,
  options: {
    /** 32 random bytes each. Writes use the first and reads try each in turn, so that keys can be rotated. */
    keys: readonly Uint8Array[];
  },
): Encoder {
  checkInner("encrypted", inner);
  warnOfUnknownOptions("encrypted", options, ["keys"]);
  const secrets = copyKeys(options?.keys);
  let imported: Promise<AesKey[]> | undefined;
  const keys = (): Promise<AesKey[]> => (imported ??= Promise.all(secrets.map(importKey)));

  return {
    async encode(value) {
      const plaintext = await inner.encode(value);
      return seal(plaintext, (await keys())[0]!);
    },
    async decode(bytes) {
      const plaintext = await open(bytes, await keys());
      try {
        return await inner.decode(plaintext);
      } catch (error) {
        // Parsers quote their input, so the cause would put plaintext in logs.
        const code = error instanceof StoreError ? error.code : "decode_failed";
        throw new StoreError(code, "The value was decrypted, but the inner encoder refused it.");
      }
    },
  };
}

function copyKeys(keys: unknown): Uint8Array[] {
  if (!Array.isArray(keys) || keys.length === 0) {
    throw new TypeError("encrypted() needs keys: an array of at least one key.");
  }
  return Array.from(keys, (key: Uint8Array, index) => {
    if (typeName(key) !== "Uint8Array" || key.length !== KEY_BYTES) {
      throw new TypeError(`keys[${index}] must be a Uint8Array of ${KEY_BYTES} bytes.`);
    }
    return new Uint8Array(key);
  });
}

function importKey(secret: Uint8Array): Promise<AesKey> {
  return webCrypto().subtle.importKey("raw", secret, "AES-GCM", false, ["encrypt", "decrypt"]);
}

function algorithm(iv: Uint8Array) {
  return { name: "AES-GCM", iv, additionalData: Uint8Array.of(VERSION) };
}

async function seal(plaintext: Uint8Array, key: AesKey): Promise<Uint8Array> {
  const nonce = webCrypto().getRandomValues(new Uint8Array(NONCE_BYTES));
  const ciphertext = new Uint8Array(await webCrypto().subtle.encrypt(algorithm(nonce), key, plaintext));
  const bytes = new Uint8Array(HEADER_BYTES + ciphertext.length);
  bytes[0] = VERSION;
  bytes.set(nonce, 1);
  bytes.set(ciphertext, HEADER_BYTES);
  return bytes;
}

async function open(bytes: Uint8Array, keys: AesKey[]): Promise<Uint8Array> {
  if (bytes[0] !== VERSION || bytes.length < HEADER_BYTES + TAG_BYTES) {
    throw new StoreError("decode_failed", "The stored bytes are not an encrypted value of a known version.");
  }
  const parameters = algorithm(bytes.subarray(1, HEADER_BYTES));
  let cause: unknown;
  for (const key of keys) {
    try {
      return new Uint8Array(await webCrypto().subtle.decrypt(parameters, key, bytes.subarray(HEADER_BYTES)));
    } catch (error) {
      cause = error;
    }
  }
  const message =
    "Cannot decrypt the value: it was written with a key that is not in keys, or it was changed.";
  throw new StoreError("decode_failed", message, { cause });
}
