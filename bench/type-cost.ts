// What a schema costs the type checker, in instantiations, which do not depend on timing.
import { fileURLToPath } from "node:url";
import ts from "typescript";

const fields = (n: number): string =>
  `tenantId${n}: string; userId${n}: number; name${n}: string; email: string; createdAt: Date; active: boolean;
   tags: string[]; nickname?: string; age: number | null; address: { city: string }; role: "admin" | "member"; version: bigint`;

/** No two schemas share a type or a placeholder, so the checker can reuse nothing. */
export const declarations = {
  typed: (n: number) => `schema<Row${n}>()("k${n}:<tenant_id${n}>:user:<user_id${n}>:<name${n}>")`,
  "with a kind and a TTL": (n: number) =>
    `schema<Row${n}>()("k${n}:<tenant_id${n}>:user:<user_id${n}:int>:<name${n}>", { ttl: "10m" })`,
  "template alone": (n: number) => `schema("k${n}:<tenantId${n}>:user:<userId${n}>:<name${n}>")`,
  "with a hash tag": (n: number) =>
    `schema<Row${n}>()("{k${n}:<tenant_id${n}>}:user:<user_id${n}>:<name${n}>")`,
};

/** Checks `source` as if it stood in this folder, where packages resolve. */
export function checkSource(source: string): { instantiations: number; milliseconds: number } {
  const file = fileURLToPath(new URL("generated.ts", import.meta.url)).replaceAll("\\", "/");
  const options = {
    strict: true,
    module: ts.ModuleKind.NodeNext,
    types: [],
    lib: ["lib.es2023.d.ts"],
    skipLibCheck: true,
  };
  const host = ts.createCompilerHost(options);
  const { readFile } = host;
  host.readFile = (name) => (name === file ? source : readFile(name));
  const program = ts.createProgram([file], options, host);
  program.getTypeChecker();
  const start = performance.now();
  const [fault] = program.getSemanticDiagnostics(program.getSourceFile(file));
  if (fault) throw new Error(ts.flattenDiagnosticMessageText(fault.messageText, "\n"));
  return { instantiations: program.getInstantiationCount(), milliseconds: performance.now() - start };
}

/** The cost of each further schema with one `build` call, over `count` of them. */
export function costPerSchema(declare: (n: number) => string, count: number): ReturnType<typeof checkSource> {
  const check = (schemas: number): ReturnType<typeof checkSource> =>
    checkSource(
      'import { schema } from "keyschema";\n' +
        Array.from(
          { length: schemas },
          (_, n) => `interface Row${n} { ${fields(n)} }
            ${declare(n)}.build({ tenantId${n}: "t", userId${n}: 1, name${n}: "n" });\n`,
        ).join(""),
    );
  const [first, all] = [check(1), check(count + 1)];
  return {
    instantiations: Math.round((all.instantiations - first.instantiations) / count),
    milliseconds: (all.milliseconds - first.milliseconds) / count,
  };
}
