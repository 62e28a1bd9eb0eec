import { fileURLToPath } from "node:url";
import { hasNode22, installNode22, node22 } from "../node22.js";

/** @type {import("../catalog.js").Definition} */
export default {
  installed: hasNode22,
  install: installNode22,
  async start({ spawn, listening, port }) {
    // The package's own launcher would listen on every interface.
    const script = `import { buildApp } from "fauxqs";
      await buildApp({ logger: false }).listen({ host: "127.0.0.1", port: ${port} });`;
    spawn(node22, ["--input-type=module", "-e", script], {
      cwd: fileURLToPath(new URL(".", import.meta.url)),
    });
    await listening(port);
  },
  url: ({ port }) => `http://127.0.0.1:${port}`,
};
