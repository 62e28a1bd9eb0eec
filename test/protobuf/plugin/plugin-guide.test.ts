import { cpSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { projectRoot, writeFiles } from "../../support/packed.js";
import { createProject, output } from "./plugin-project.js";

test.each([
  ["protobuf.md", "Types"],
  ["protobuf-go.md", "The item"],
])("the guide in %s works word for word", { timeout: 120_000 }, (page, nextHeading) => {
  const folder = createProject();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  if (page === "protobuf-go.md") {
    // Its reader has a dynamo.proto already.
    cpSync(new URL("../go/fixtures/v1/dynamo", import.meta.url), join(folder, "proto/dynamo"), {
      recursive: true,
    });
  }
  const [guide] = readFileSync(join(projectRoot, "docs", page), "utf8").split(`\n## ${nextHeading}`);

  let printed = "";
  let promised: string | undefined;
  for (const [, file, language, text] of guide!.matchAll(/(?:`([^`\n]+)`:\n\n)?^```(\w+)\n(.*?)^```/gms)) {
    if (file) writeFiles(folder, { [file]: text! });
    else if (language === "sh") printed = output(folder, text!.replace(/^npm install .*/gm, ""));
    else promised = text;
  }
  expect(printed).toBe(promised);
});
