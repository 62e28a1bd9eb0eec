import { StoreError } from "../store/contract/errors.js";
import { refuseOldPeer } from "../store/contract/old-peer.js";

export const CONNECT_TIMEOUT_MS = 10_000;

/** Says how to close a client. An opener calls it as soon as it has one, so that a failure closes it too. */
export type Own = (close: () => unknown) => void;

interface Packages {
  "@aws-sdk/client-dynamodb": typeof import("@aws-sdk/client-dynamodb");
  "@aws-sdk/client-s3": typeof import("@aws-sdk/client-s3");
  "better-sqlite3": unknown;
  "classic-level": typeof import("classic-level");
  etcd3: { default: typeof import("etcd3") };
  ioredis: unknown;
  memjs: { default: typeof import("memjs") };
  mysql2: { default: typeof import("mysql2/promise") };
  "node-zookeeper-client": { default: typeof import("node-zookeeper-client") };
  "node:sqlite": unknown;
  pg: { default: typeof import("pg") };
  redis: typeof import("redis");
}

/**
 * Each `import` is awaited inside the `try`, which is how a bundler knows that it may fail. It then bundles
 * the packages that are installed, and lets the others fail at run time.
 */
async function importIfInstalled(name: keyof Packages): Promise<unknown> {
  try {
    if (name === "@aws-sdk/client-dynamodb") return await import("@aws-sdk/client-dynamodb");
    if (name === "@aws-sdk/client-s3") return await import("@aws-sdk/client-s3");
    if (name === "classic-level") return await import("classic-level");
    if (name === "etcd3") return await import("etcd3");
    if (name === "ioredis") return await import("ioredis");
    if (name === "memjs") return await import("memjs");
    // With the extension, which versions that have no `exports` need.
    if (name === "mysql2") return await import("mysql2/promise.js");
    if (name === "node-zookeeper-client") return await import("node-zookeeper-client");
    if (name === "pg") return await import("pg");
    if (name === "redis") return await import("redis");
    // SQLite is native code either way, so it is never bundled.
    return await import(/* webpackIgnore: true */ /* @vite-ignore */ name);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    // etcd3 0.x stands on the retired `grpc` package, which has no binary for any supported Node.
    if (name === "etcd3" && /grpc_node\.node|'grpc'/.test(message)) refuseOldPeer(name, "1.0.1");
    if (/MODULE_NOT_FOUND|UNKNOWN_BUILTIN_MODULE/.test(code ?? "") && message.includes(name))
      return undefined;
    throw error;
  }
}

/** `undefined` where the package is not installed. A package that is there and fails to load throws. */
export function optionalImport<Name extends keyof Packages>(name: Name): Promise<Packages[Name] | undefined> {
  return importIfInstalled(name) as Promise<Packages[Name] | undefined>;
}

export function missingPackage(name: string, alternative = ""): never {
  throw new StoreError(
    "unsupported",
    `this URL needs the package ${name}${alternative}: run npm install ${name}`,
  );
}

export async function requiredImport<Name extends keyof Packages>(name: Name): Promise<Packages[Name]> {
  return (await optionalImport(name)) ?? missingPackage(name);
}

/** An `error` event with no listener would end the process. The calls that it affects reject by themselves. */
export function ignore(): void {}
