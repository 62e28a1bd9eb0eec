import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { storeCommand } from "../../src/cli/commands/store.js";
import { withStore } from "../../src/cli/connection.js";
import { createProject } from "../lint/project.js";

test.each(["::1", "  ::ffff:10.0.0.1\nnext"])("get pipes %j as it is stored", async (text) => {
  const url = pathToFileURL(createProject({})).href;
  await withStore(url, (opened) => opened.setRaw("address", Buffer.from(text)));
  const { output } = await storeCommand.run({ positionals: [url, "get", "address"], flags: { ttl: [] } });
  expect(output).toBe(`${text}\n`);
});
