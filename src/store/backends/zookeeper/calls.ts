// node-zookeeper-client queues calls for as long as it is disconnected, and never times one out.
// These calls always end.
import { setTimeout as sleep } from "node:timers/promises";

export type Callback<Result> = (error: unknown, result?: Result) => void;

interface ZookeeperTransaction {
  create(path: string): ZookeeperTransaction;
  setData(path: string, data: Buffer): ZookeeperTransaction;
  remove(path: string, version?: number): ZookeeperTransaction;
  commit(callback: (error: unknown) => void): void;
}

/** A node-zookeeper-client client. */
export interface ZookeeperClient {
  getState(): { name: string };
  getSessionTimeout(): number;
  getData(
    path: string,
    callback: (error: unknown, data: Buffer | undefined, stat: { version: number }) => void,
  ): void;
  setData(path: string, data: Buffer, callback: (error: unknown) => void): void;
  create(path: string, mode: number, callback: (error: unknown) => void): void;
  remove(path: string, callback: (error: unknown) => void): void;
  exists(path: string, callback: (error: unknown) => void): void;
  getChildren(path: string, callback: (error: unknown, children: string[]) => void): void;
  transaction(): ZookeeperTransaction;
}

export type BoundedCall = <Result = void>(send: (done: Callback<Result>) => void) => Promise<Result>;

const CONNECT_WAIT_MS = 3000;
const CONNECT_POLL_MS = 20;
const WATCH_MS = 250;

export function boundedCalls(client: ZookeeperClient): BoundedCall {
  const waiting = new Set<(error: unknown) => void>();
  let watchdog: NodeJS.Timeout | undefined;
  let silentMs = 0;
  let connecting: Promise<void> | undefined;

  const isConnected = (): boolean => /^(SYNC_CONNECTED|CONNECTED_READ_ONLY)$/.test(client.getState().name);
  const notConnected = (): Error => new Error(`the ZooKeeper client is ${client.getState().name}`);

  async function untilConnected(): Promise<void> {
    for (let waited = 0; !isConnected(); waited += CONNECT_POLL_MS) {
      if (waited >= CONNECT_WAIT_MS) throw notConnected();
      await sleep(CONNECT_POLL_MS);
    }
  }

  // Counts ticks and not time, so that a blocked event loop is not taken for a silent server.
  function watch(): void {
    silentMs += WATCH_MS;
    if (isConnected() && silentMs <= client.getSessionTimeout()) return;
    const error = isConnected() ? new Error("ZooKeeper was silent for a session timeout") : notConnected();
    for (const fail of waiting) fail(error);
  }

  return async <Result>(send: (done: Callback<Result>) => void): Promise<Result> => {
    // Waiting here keeps a write that has failed out of the client's queue, from where it would land later.
    if (!isConnected()) {
      connecting ??= untilConnected().finally(() => (connecting = undefined));
      await connecting;
    }
    let fail!: (error: unknown) => void;
    try {
      return await new Promise<Result>((resolve, reject) => {
        fail = reject;
        waiting.add(fail);
        watchdog ??= setInterval(watch, WATCH_MS);
        send((error, result) => (error ? fail(error) : resolve(result as Result)));
      });
    } finally {
      silentMs = 0;
      waiting.delete(fail);
      if (!waiting.size) {
        clearInterval(watchdog);
        watchdog = undefined;
      }
    }
  };
}
