import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { create, fromBinary, toBinary } from "@bufbuild/protobuf";
import {
  CodeGeneratorRequestSchema,
  CodeGeneratorResponseSchema,
  FileDescriptorSetSchema,
} from "@bufbuild/protobuf/wkt";
import { plugin } from "../../../src/protobuf/plugin/plugin.js";
import { projectRoot, writeFiles } from "../../support/packed.js";

const buf = createRequire(import.meta.url).resolve("@bufbuild/buf/bin/buf");

export const fixtures = fileURLToPath(new URL("fixtures", import.meta.url));

/** What a compiler would send a plugin for all the .proto files in `folder`. */
export function requestFor(folder: string, parameter: string) {
  const image = execFileSync(buf, ["build", "--as-file-descriptor-set", "-o", "-"], { cwd: folder });
  const { file } = fromBinary(FileDescriptorSetSchema, image);
  const fileToGenerate = file.map(({ name }) => name).filter((name) => !name.startsWith("google/"));
  return create(CodeGeneratorRequestSchema, { fileToGenerate, protoFile: file, parameter });
}

/** Runs both plugins on a fixture, and imports what they wrote for `name`, on top of the source. */
export async function generated(fixture: string, name: string) {
  const request = requestFor(join(fixtures, fixture), "target=js,import_extension=js");
  const input = toBinary(CodeGeneratorRequestSchema, request);
  const messages = execFileSync(join(projectRoot, "node_modules/.bin/protoc-gen-es"), { input });
  const { file, error } = plugin.run({ ...request, parameter: `${request.parameter},layout=go` });
  if (error) throw new Error(error);

  mkdirSync(join(projectRoot, "build"), { recursive: true });
  const folder = mkdtempSync(join(projectRoot, "build", "go-"));
  for (const { name: path, content } of [
    ...fromBinary(CodeGeneratorResponseSchema, messages).file,
    ...file,
  ]) {
    const code = content
      .replace('"keyschema"', '"../../src/index.ts"')
      .replace('"keyschema/protobuf/go"', '"../../src/protobuf/runtime/go/index.ts"');
    writeFiles(folder, { [path]: code });
  }
  try {
    const modules = ["pb", "keyschema"].map((suffix) => import(join(folder, `${name}_${suffix}.js`)));
    return Object.assign({}, ...(await Promise.all(modules)));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
