// Jest's jsdom environment hides these globals, though the Node that it runs on has them.
import { StoreError } from "../contract/errors.js";

function fromNode<Module>(module: string, what: string): Module {
  const { process } = globalThis as { process?: { getBuiltinModule?(name: string): unknown } };
  const found = process?.getBuiltinModule?.(module);
  if (found) return found as Module;
  throw new StoreError("unsupported", `This runtime lacks ${what}.`);
}

type Streams = Pick<typeof globalThis, "ReadableStream" | "CompressionStream" | "DecompressionStream">;

export function webStreams(): Streams {
  return typeof CompressionStream === "function"
    ? globalThis
    : fromNode("node:stream/web", "CompressionStream");
}

export function webCrypto(): typeof crypto {
  if (globalThis.crypto?.subtle) return globalThis.crypto;
  return fromNode<{ webcrypto: typeof crypto }>("node:crypto", "crypto.subtle").webcrypto;
}
