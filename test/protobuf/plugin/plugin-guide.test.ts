import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { projectRoot, writeFiles } from "../../support/packed.js";
import { createProject, output } from "./plugin-project.js";

test("the guide works word for word", { timeout: 120_000 }, () => {
  const folder = createProject();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [guide] = readFileSync(join(projectRoot, "docs/protobuf.md"), "utf8").split("\n## Types");

  let printed = "";
  let promised: string | undefined;
  for (const [, file, language, text] of guide!.matchAll(/(?:`([^`\n]+)`:\n\n)?^```(\w+)\n(.*?)^```/gms)) {
    if (file) writeFiles(folder, { [file]: text! });
    else if (language === "sh") printed = output(folder, text!.replace(/^npm install .*/gm, ""));
    else promised = text;
  }
  expect(printed).toBe(promised);
});
