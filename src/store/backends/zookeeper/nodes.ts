// Reading, writing and removing znodes while other clients do the same.
import { randomUUID } from "node:crypto";
import { boundedCalls, type BoundedCall, type Callback, type ZookeeperClient } from "./calls.js";

interface Znode {
  data: Buffer;
  version: number;
}

const PERSISTENT = 0;
const EPHEMERAL = 1;
const PIN = "sweep-";

const nameOf = (error: unknown): unknown => (Object(error) as { name?: unknown }).name;

export class Znodes {
  readonly #client: ZookeeperClient;
  readonly #call: BoundedCall;

  constructor(client: ZookeeperClient) {
    this.#client = client;
    this.#call = boundedCalls(client);
  }

  /** Resolves to the name of an expected error, and to `undefined` on success. */
  #attempt(expected: string[], send: (done: (error: unknown) => void) => void): Promise<string | undefined> {
    return this.#call((done: Callback<string | undefined>) =>
      send((error) => {
        const name = error ? expected.find((each) => each === nameOf(error)) : undefined;
        done(name ? undefined : error, name);
      }),
    );
  }

  ping(path: string): Promise<void> {
    return this.#call((done) => this.#client.exists(path, done));
  }

  read(path: string): Promise<Znode | undefined> {
    return this.#call((done: Callback<Znode | undefined>) =>
      this.#client.getData(path, (error, data, stat) => {
        if (error) done(nameOf(error) === "NO_NODE" ? undefined : error);
        else done(undefined, { data: data ?? Buffer.alloc(0), version: stat.version });
      }),
    );
  }

  children(path: string): Promise<string[]> {
    return this.#call((done: Callback<string[]>) =>
      this.#client.getChildren(path, (error, names) =>
        nameOf(error) === "NO_NODE" ? done(undefined, []) : done(error, names),
      ),
    );
  }

  async write(path: string, data: Buffer): Promise<void> {
    while (await this.#attempt(["NO_NODE"], (done) => this.#client.setData(path, data, done))) {
      // Two steps, so that no entry has version 0, which the client's transactions take for "any".
      const failure = await this.#attempt(["NODE_EXISTS", "NO_NODE"], (done) =>
        this.#client.transaction().create(path).setData(path, data).commit(done),
      );
      if (!failure) return;
      if (failure === "NO_NODE") await this.#createParent(path);
    }
  }

  /** From the bottom up, so that it needs no rights on ancestors that exist. */
  async #createParent(path: string): Promise<void> {
    const parent = path.slice(0, path.lastIndexOf("/"));
    if (!parent) throw new Error("the chroot in the ZooKeeper connection string does not exist");
    const create = (done: (error: unknown) => void): void => this.#client.create(parent, PERSISTENT, done);
    while ((await this.#attempt(["NODE_EXISTS", "NO_NODE"], create)) === "NO_NODE") {
      await this.#createParent(parent);
    }
  }

  async remove(path: string): Promise<void> {
    const remove = (done: (error: unknown) => void): void => this.#client.remove(path, done);
    while ((await this.#attempt(["NO_NODE", "NOT_EMPTY"], remove)) === "NOT_EMPTY") {
      for (const name of await this.children(path)) {
        if (!name.startsWith(PIN)) throw new Error(`${path} has a child that is not this backend's`);
        await this.remove(`${path}/${name}`);
      }
    }
  }

  /**
   * A version alone cannot guard the removal, because a node that is deleted and made again repeats
   * its versions. A child pins the node: while that exists, the node has not been deleted.
   */
  async removeIf(path: string, isDead: (data: Buffer) => boolean): Promise<boolean> {
    const pin = `${path}/${PIN}${randomUUID()}`;
    if (await this.#attempt(["NO_NODE"], (done) => this.#client.create(pin, EPHEMERAL, done))) return false;
    const [node, children] = await Promise.all([this.read(path), this.children(path)]);
    if (node?.version && isDead(node.data)) {
      // The pins of other sweeps go too, or one that failed half-way would block all later ones.
      const pins = children.filter((name) => name.startsWith(PIN)).map((name) => `${path}/${name}`);
      const failure = await this.#attempt(["NO_NODE", "BAD_VERSION", "NOT_EMPTY"], (done) => {
        const transaction = this.#client.transaction();
        for (const each of new Set([pin, ...pins])) transaction.remove(each);
        transaction.remove(path, node.version).commit(done);
      });
      if (!failure) return true;
    }
    await this.remove(pin);
    return false;
  }
}
