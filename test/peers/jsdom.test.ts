import { join } from "node:path";
import { expect, it } from "vitest";
import { modules } from "../../scripts/servers/definitions/jest.js";
import { describeServer } from "../support/servers.js";
import { projectWith } from "./project.js";

describeServer("jest", "under Jest's jsdom environment", () => {
  it("the store, its encoders and the conformance suite work", async () => {
    const { folder, node } = projectWith({
      "jest-environment-jsdom": join(modules, "jest-environment-jsdom"),
    });
    const config = {
      testEnvironment: "jsdom",
      testRegex: "spec.cjs$",
      transform: {},
      cacheDirectory: join(folder, ".jest"),
    };
    const flags = ["--runInBand", "--no-watchman", "--config", JSON.stringify(config)];
    const { status, stderr } = await node(join(modules, "jest/bin/jest.js"), ...flags);
    expect(stderr).toMatch(/Tests: +\d\d+ passed/);
    expect(status).toBe(0);
  });
});
