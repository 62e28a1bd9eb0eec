// Installs, starts and stops the servers that the backends are tested against.
import { installPackages } from "./servers/apt.js";
import { startInBackground, stopInBackground } from "./servers/background.js";
import { loadDefinition, names } from "./servers/catalog.js";

const isMissing = (server) => !server.installed();
const list = (servers) => servers.map(({ name }) => name).join(" ");

const commands = {
  install(servers) {
    const packages = new Set(servers.filter(isMissing).flatMap((server) => server.packages ?? []));
    if (packages.size > 0) installPackages([...packages]);
    // Servers may share a download, so each is checked again in its turn.
    for (const server of servers) if (isMissing(server)) server.install?.();
    const missing = servers.filter(isMissing);
    if (missing.length > 0)
      throw new Error(`Still missing: ${list(missing)}. Some servers come with npm ci.`);
    console.log(`Installed: ${list(servers)}`);
  },
  async start(servers) {
    const missing = servers.filter(isMissing);
    if (missing.length > 0) throw new Error(`First run: node scripts/servers.js install ${list(missing)}`);
    for (const { name } of servers) console.log(`${name} ${await startInBackground(name)}`);
  },
  async stop(servers) {
    for (const { name } of servers) if (await stopInBackground(name)) console.log(`${name} stopped`);
  },
};

async function main([command, ...asked]) {
  if (!Object.hasOwn(commands, command)) {
    throw new Error(`Usage: node scripts/servers.js install|start|stop [${names.join(" ")}]`);
  }
  const load = async (name) => ({ ...(await loadDefinition(name)), name });
  const servers = await Promise.all((asked.length > 0 ? asked : names).map(load));
  await commands[command](servers.filter(({ optIn }) => !optIn || asked.length > 0 || command === "stop"));
}

await main(process.argv.slice(2)).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
