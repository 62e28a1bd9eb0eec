import { checkStoreOptions } from "../store/call.js";
import type { Backend } from "../store/contract/backend.js";
import { StoreError } from "../store/contract/errors.js";
import { createStore } from "../store/create-store.js";
import { STORE_OPTIONS } from "../store/settings.js";
import type { Store, StoreOptions } from "../store/types.js";
import { abortable } from "../support/abort.js";
import { reasonOf } from "../support/reason.js";
import { byScheme, withoutPassword } from "./address.js";
import { openDynamodb, openS3 } from "./aws.js";
import { CONNECT_TIMEOUT_MS, ignore, type Own } from "./clients.js";
import { openFile, openLevel, openMemory, openSqlite } from "./local.js";
import { openRedis } from "./redis.js";
import { openEtcd, openMemcached, openZookeeper } from "./servers.js";
import { openMysql, openPostgres } from "./sql.js";

const OPENERS: Record<string, (url: string, own: Own) => Backend | Promise<Backend>> = {
  memory: openMemory,
  file: openFile,
  sqlite: openSqlite,
  level: openLevel,
  redis: openRedis,
  rediss: openRedis,
  postgres: openPostgres,
  postgresql: openPostgres,
  mysql: openMysql,
  memcached: openMemcached,
  etcd: openEtcd,
  zookeeper: openZookeeper,
  ddb: openDynamodb,
  s3: openS3,
};

/** A client's own error may hold the password in its properties, so only its text and code are kept. */
export function connectionFailure(url: string, error: unknown): StoreError {
  let root = error;
  while (root instanceof Error && root.cause instanceof Error) root = root.cause;
  const reason = withoutPassword(reasonOf(root), url).replace(/\s+/g, " ");
  const cause = Object.assign(new Error(reason), { code: (Object(root) as { code?: unknown }).code });
  return new StoreError(
    "backend_failed",
    `could not connect to ${url.slice(0, url.indexOf(":"))}: ${reason}`,
    { cause },
  );
}

/**
 * Opens a store by URL, and checks that its backend answers. The store owns its client, so close it.
 *
 * @example
 * ```ts
 * import { connect } from "keyschema/connect";
 *
 * const store = await connect("memory:"); // or redis://localhost, postgres://localhost/app, …
 * await store.set("greeting", "hello");
 * await store.close();
 * ```
 */
export async function connect(url: string, options: Omit<StoreOptions, "backend"> = {}): Promise<Store> {
  const open = byScheme(url, OPENERS);
  checkStoreOptions(options, STORE_OPTIONS);
  let closeClient: () => unknown = ignore;

  async function openStore(): Promise<Store> {
    const backend = await open(url, (close) => (closeClient = close));
    const close = async (): Promise<void> => {
      await backend.close?.();
      await closeClient();
    };
    const store = createStore({ ...options, backend: { ...backend, close } });
    // The first call may have to connect or make a table, which the store's `timeout` is not meant to cover.
    await createStore({ backend, prefix: options.prefix }).health();
    return store;
  }

  // Not `AbortSignal.timeout`, whose timer would let the process end in the meantime.
  const deadline = new AbortController();
  const timer = setTimeout(
    () => deadline.abort(new Error(`no answer in ${CONNECT_TIMEOUT_MS / 1000} s`)),
    CONNECT_TIMEOUT_MS,
  );
  try {
    return await abortable(openStore(), deadline.signal);
  } catch (error) {
    // A client that never connected may be slow to close, or fail to.
    new Promise((resolve) => resolve(closeClient())).catch(ignore);
    throw error instanceof StoreError && error.code !== "backend_failed"
      ? error
      : connectionFailure(url, error);
  } finally {
    clearTimeout(timer);
  }
}
