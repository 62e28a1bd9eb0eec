import { afterAll, beforeAll, describe } from "vitest";
import { loadDefinition, names } from "../../scripts/servers/catalog.js";
import { launch } from "../../scripts/servers/launch.js";

export interface Server {
  readonly port: number;
  /** The ports that clients use: one for each master of a cluster. */
  readonly ports: number[];
  readonly url: string;
  stop(): Promise<void>;
  /** On the same ports, with the same data. Does nothing while it runs. */
  start(): Promise<void>;
}

const definitions = new Map(
  await Promise.all(names.map(async (name: string) => [name, await loadDefinition(name)] as const)),
);

/**
 * A `describe` block with a private instance of a server, skipped where that is not installed.
 * The block of an opt-in server exists only when KEYSCHEMA_SERVERS names it, since CI allows no skip.
 */
export function describeServer(name: string, title: string, body: (server: Server) => void): void {
  const definition = definitions.get(name);
  if (!definition) throw new Error(`No server is named "${name}". There are: ${names.join(", ")}.`);
  if (definition.optIn && !process.env.KEYSCHEMA_SERVERS?.split(",").includes(name)) return;

  let instance: (Server & { remove(): Promise<void> }) | undefined;
  function launched(): Server {
    if (!instance) throw new Error(`The ${name} server exists only inside hooks and tests.`);
    return instance;
  }

  const installed = definition.installed();
  // The skip reporter reads `missingServer`.
  describe(title, { skip: !installed, meta: installed ? {} : { missingServer: name } }, () => {
    beforeAll(async () => {
      instance = await launch(name);
    });
    // Registered first, so it runs last.
    afterAll(() => instance?.remove());

    return body({
      get port() {
        return launched().port;
      },
      get ports() {
        return launched().ports;
      },
      get url() {
        return launched().url;
      },
      stop: () => launched().stop(),
      start: () => launched().start(),
    });
  });
}
