import { readdirSync } from "node:fs";

/**
 * What a file in `definitions/` exports by default. The file's name is the server's.
 * @typedef {object} Definition
 * @property {string[]} [packages] What apt installs.
 * @property {() => boolean} installed
 * @property {() => void} [install] Installs what apt does not.
 * @property {boolean} [optIn] Left out of `install` and `start` unless it is named.
 * @property {number} [ports] How many consecutive ports it needs; one by default.
 * @property {number} [internalPorts] How many more it needs that are not for clients.
 * @property {string} [user] Owns the folder and runs the processes, when the caller is root.
 * @property {NodeJS.Signals} [stopSignal] SIGTERM by default.
 * @property {(context: Context) => unknown} [setUp] Once, before the first `start`.
 * @property {(context: Context) => unknown} start Every time; resolves when the server answers.
 * @property {(context: Context) => string} url
 *
 * @typedef {object} Context
 * @property {number} port The first of `ports`.
 * @property {number[]} ports Free on 127.0.0.1, and the same after a restart.
 * @property {number[]} internalPorts Likewise.
 * @property {string} dir The data folder, kept over a restart. Commands run in it.
 * @property {boolean} first False on a restart.
 * @property {(command: string, args?: unknown[], options?: object) => void} spawn Begins a server process.
 * @property {(command: string, args?: unknown[], options?: object) => Promise<string>} run Runs a command
 *   to its end and resolves to its output. The options of both are those of `child_process.spawn`.
 * @property {(check: () => unknown) => Promise<void>} until Retries while `check` throws or gives `false`.
 * @property {(port: number) => Promise<void>} listening Waits until the port takes a connection.
 */

const folder = new URL("definitions/", import.meta.url);
const files = readdirSync(folder).filter((file) => file.endsWith(".js"));

export const names = files.map((file) => file.slice(0, -".js".length));

/** @returns {Promise<Definition>} */
export async function loadDefinition(name) {
  if (!names.includes(name)) throw new Error(`No server is named "${name}". There are: ${names.join(", ")}.`);
  return (await import(new URL(`${name}.js`, folder).href)).default;
}
