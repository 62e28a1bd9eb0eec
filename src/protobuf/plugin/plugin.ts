import { createRequire } from "node:module";
import { create } from "@bufbuild/protobuf";
import { type CodeGeneratorRequest, CodeGeneratorRequestSchema } from "@bufbuild/protobuf/wkt";
import { createEcmaScriptPlugin, type Plugin, type Schema } from "@bufbuild/protoplugin";
import { annotationsIn, declaresAnnotations } from "./annotations.js";
import { ProtoError } from "./errors.js";
import { planFile } from "./output-plan.js";
import { printCode, printDeclarations } from "./print.js";

const { version } = createRequire(import.meta.url)("keyschema/package.json") as { version: string };

interface PluginOptions {
  escape: boolean;
}

function parseOptions(given: { key: string; value: string }[]): PluginOptions {
  let escape = true;
  for (const { key, value } of given) {
    if (key !== "escape") throw new Error(`there is no option ${key}`);
    if (!/^(true|false|1|0)$/.test(value)) throw new Error("escape must be true or false");
    escape = value === "true" || value === "1";
  }
  return { escape };
}

function generate(schema: Schema<PluginOptions>, target: "ts" | "js" | "dts"): void {
  const annotations = annotationsIn(schema.allFiles);
  const { escape } = schema.options;
  for (const file of schema.files.filter((candidate) => !declaresAnnotations(candidate))) {
    const plans = planFile(file, annotations, escape);
    const f = schema.generateFile(`${file.name}_keyschema.${target === "dts" ? "d.ts" : target}`);
    f.preamble(file);
    for (const [index, plan] of plans.entries()) {
      if (index > 0) f.print();
      if (target === "dts") printDeclarations(f, plan);
      else printCode(f, plan, { typed: target === "ts", escape });
    }
  }
}

/** The preamble copies comments behind `//`, and JavaScript ends a line at more characters than protobuf does. */
function normalizeLineBreaks({ protoFile, sourceFileDescriptors }: CodeGeneratorRequest): void {
  const normalize = (comment: string): string => comment.replace(/\r\n?|[\u2028\u2029]/g, "\n");
  for (const file of [...protoFile, ...sourceFileDescriptors]) {
    for (const location of file.sourceCodeInfo?.location ?? []) {
      location.leadingComments &&= normalize(location.leadingComments);
      location.leadingDetachedComments = location.leadingDetachedComments.map(normalize);
    }
  }
}

const generator = createEcmaScriptPlugin({
  name: "protoc-gen-keyschema",
  version: `v${version}`,
  parseOptions,
  generateTs: generate,
  generateJs: generate,
  // Transpiling sees one file at a time, and would declare every inferred type as `any`.
  generateDts: generate,
});

export const plugin: Plugin = {
  ...generator,
  run(request) {
    normalizeLineBreaks(request);
    try {
      return generator.run(request);
    } catch (error) {
      if (!(error instanceof ProtoError)) throw error;
      // The protocol's way to blame the input. A failing exit status would blame the plugin.
      // An empty run supplies the list of supported features, which compilers check even then.
      const response = generator.run(create(CodeGeneratorRequestSchema));
      response.error = error.message;
      return response;
    }
  },
};
