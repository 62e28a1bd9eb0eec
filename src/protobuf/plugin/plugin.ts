import { createRequire } from "node:module";
import { create, type DescFile } from "@bufbuild/protobuf";
import { type CodeGeneratorRequest, CodeGeneratorRequestSchema } from "@bufbuild/protobuf/wkt";
import { createEcmaScriptPlugin, type GeneratedFile, type Plugin, type Schema } from "@bufbuild/protoplugin";
import { annotationsIn, declaresAnnotations } from "./annotations.js";
import { ProtoError } from "./errors.js";
import { definesAnnotations, GoAnnotations } from "./go/annotations.js";
import { planGoFile } from "./go/output-plan.js";
import { printGoCode, printGoDeclarations } from "./go/print.js";
import { planFile } from "./output-plan.js";
import { printCode, printDeclarations } from "./print.js";

const { version } = createRequire(import.meta.url)("keyschema/package.json") as { version: string };

interface PluginOptions {
  escape: boolean;
  layout: "go" | undefined;
}

type Target = "ts" | "js" | "dts";

function parseOptions(given: { key: string; value: string }[]): PluginOptions {
  let escape: boolean | undefined;
  let layout: PluginOptions["layout"];
  for (const { key, value } of given) {
    if (key === "layout") {
      if (value !== "go") throw new Error("layout must be go, or left out");
      layout = value;
    } else if (key === "escape") {
      if (!/^(true|false|1|0)$/.test(value)) throw new Error("escape must be true or false");
      escape = value === "true" || value === "1";
    } else throw new Error(`there is no option ${key}`);
  }
  if (layout && escape) throw new Error("layout=go writes keys as Go does, which is without escaping");
  return { escape: escape ?? true, layout };
}

function printFile<Plan>(
  schema: Schema<PluginOptions>,
  file: DescFile,
  target: Target,
  plans: Plan[],
  print: (f: GeneratedFile, plan: Plan) => void,
): void {
  const f = schema.generateFile(`${file.name}_keyschema.${target === "dts" ? "d.ts" : target}`);
  f.preamble(file);
  for (const [index, plan] of plans.entries()) {
    if (index > 0) f.print();
    print(f, plan);
  }
}

function generateForGo(schema: Schema<PluginOptions>, target: Target): void {
  const annotations = new GoAnnotations(schema.allFiles);
  for (const file of schema.files.filter((candidate) => !definesAnnotations(candidate))) {
    printFile(schema, file, target, planGoFile(file, annotations), (f, plan) =>
      target === "dts" ? printGoDeclarations(f, plan) : printGoCode(f, plan, target === "ts"),
    );
  }
}

function warnOfIgnoredAnnotations({ allFiles, files }: Schema<PluginOptions>): void {
  const annotations = new GoAnnotations(allFiles);
  for (const file of files.filter((candidate) => annotations.areUsedIn(candidate))) {
    console.warn(
      `protoc-gen-keyschema: ${file.proto.name} has annotations of protoc-gen-dynamo, which are ignored without the option layout=go`,
    );
  }
}

function generate(schema: Schema<PluginOptions>, target: Target): void {
  const { escape, layout } = schema.options;
  if (layout === "go") return generateForGo(schema, target);
  // This runs for each target, and one warning is enough.
  if (target === schema.targets[0]) warnOfIgnoredAnnotations(schema);
  const annotations = annotationsIn(schema.allFiles);
  for (const file of schema.files.filter((candidate) => !declaresAnnotations(candidate))) {
    printFile(schema, file, target, planFile(file, annotations, escape), (f, plan) =>
      target === "dts" ? printDeclarations(f, plan) : printCode(f, plan, { typed: target === "ts", escape }),
    );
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
