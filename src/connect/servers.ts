import { etcdBackend } from "../store/backends/etcd/index.js";
import { memcachedBackend } from "../store/backends/memcached/index.js";
import { zookeeperBackend } from "../store/backends/zookeeper/index.js";
import type { Backend } from "../store/contract/backend.js";
import { refuseUrl, serverAddress } from "./address.js";
import { ignore, type Own, requiredImport } from "./clients.js";

interface ZookeeperInternals {
  connectionManager: { servers: [object] };
}

/** memjs and node-zookeeper-client cut a host at its first colon, so an IPv6 one is put back afterwards. */
function restoreIpv6(host: string, server: object): void {
  const [, address, port] = /^\[(.+)\]:(\d+)$/.exec(host) ?? [];
  if (address) Object.assign(server, { host: address, port: Number(port) });
}

export async function openMemcached(text: string, own: Own): Promise<Backend> {
  const { host, username, password, path } = serverAddress(text, 11211, []);
  if (path) refuseUrl("a Memcached URL has no path");
  const { default: memjs } = await requiredImport("memjs");
  const client = memjs.Client.create(host, {
    logger: { log: ignore },
    timeout: 5,
    retries: 1,
    ...(username && { username, password }),
  });
  own(() => client.close());
  restoreIpv6(host, client.servers[0]!);
  return memcachedBackend(client);
}

export async function openEtcd(text: string, own: Own): Promise<Backend> {
  const { host, username, password, path } = serverAddress(text, 2379, []);
  if (path) refuseUrl("an etcd URL has no path: use the store's prefix");
  const { default: etcd3 } = await requiredImport("etcd3");
  const client = new etcd3.Etcd3({
    hosts: `http://${host}`,
    ...(username && { auth: { username, password } }),
  });
  own(() => client.close());
  return etcdBackend(client);
}

export async function openZookeeper(text: string, own: Own): Promise<Backend> {
  const { host, username, password, path } = serverAddress(text, 2181, []);
  const { default: zookeeper } = await requiredImport("node-zookeeper-client");
  let current: Backend;
  function openSession(): void {
    const client = zookeeper.createClient(host);
    own(() => client.close());
    restoreIpv6(host, (client as unknown as ZookeeperInternals).connectionManager.servers[0]);
    current = zookeeperBackend(client, path ? { root: `/${path}` } : {});
    if (username) client.addAuthInfo("digest", Buffer.from(`${username}:${password}`));
    // A client whose session has expired never reconnects.
    client.once("expired", openSession).connect();
  }
  openSession();
  const forward =
    (name: string) =>
    (...args: unknown[]): unknown =>
      (current as unknown as Record<string, (...args: unknown[]) => unknown>)[name]!(...args);
  return Object.fromEntries(Object.keys(current!).map((name) => [name, forward(name)])) as unknown as Backend;
}
