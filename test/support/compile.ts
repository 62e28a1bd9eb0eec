// Compiles sources as a user would: in a folder of their own, against a copy of the built package.
import { execFile } from "node:child_process";
import { cp, mkdir, mkdtemp, readdir, readFile, rm, symlink, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../..", import.meta.url));

export type Compiler = "5.9" | "6" | "7";

/** `npm run test:core` asks for the quickest one alone. */
export const compilers: Compiler[] = process.env.KEYSCHEMA_QUICK ? ["7"] : ["5.9", "6", "7"];

const packageNames: Record<Compiler, string> = {
  "5.9": "typescript-5.9",
  6: "typescript",
  7: "typescript-7",
};

export interface Diagnostic {
  file: string;
  line: number;
  column: number;
  code: number;
  /** The message, with the lines that elaborate it. */
  text: string;
}

export interface Compilation {
  diagnostics: Diagnostic[];
  /** The diagnostics on one line of a file, counted from 1. */
  at(file: string, line: number): Diagnostic[];
  /** What the compiler wrote, by file name. It writes nothing unless `noEmit` is turned off. */
  emitted: Record<string, string>;
}

interface Settings {
  compilerOptions?: Record<string, unknown>;
  /** Installed packages that the sources import beside `keyschema`. */
  packages?: string[];
  /** Arguments for the Node that runs the compiler. */
  nodeOptions?: string[];
}

export async function compile(
  compiler: Compiler,
  files: Record<string, string>,
  { compilerOptions, packages = [], nodeOptions = [] }: Settings = {},
): Promise<Compilation> {
  const folder = await mkdtemp(join(tmpdir(), "keyschema-"));
  try {
    await install(folder, packages);
    const tsconfig = {
      compilerOptions: {
        target: "es2022",
        lib: ["es2022"],
        module: "nodenext",
        types: [],
        strict: true,
        skipLibCheck: true,
        noEmit: true,
        rootDir: ".",
        outDir: "out",
        ...compilerOptions,
      },
      files: Object.keys(files),
    };
    const project = {
      "package.json": '{"type":"module"}',
      "tsconfig.json": JSON.stringify(tsconfig),
      ...files,
    };
    for (const [name, text] of Object.entries(project)) {
      await mkdir(dirname(join(folder, name)), { recursive: true });
      await writeFile(join(folder, name), text);
    }
    const diagnostics = parseDiagnostics(await runCompiler(compiler, folder, nodeOptions));
    return {
      diagnostics,
      at: (file, line) => diagnostics.filter((found) => found.file === file && found.line === line),
      emitted: await readFiles(join(folder, "out")),
    };
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function install(folder: string, packages: string[]): Promise<void> {
  // A copy: through a link, declarations could reach files and packages that are not published.
  for (const name of ["package.json", "dist"]) {
    await cp(join(root, name), join(folder, "node_modules/keyschema", name), { recursive: true });
  }
  for (const name of packages) {
    const link = join(folder, "node_modules", name);
    await mkdir(dirname(link), { recursive: true });
    await symlink(join(root, "node_modules", name), link, "junction");
  }
}

function runCompiler(compiler: Compiler, cwd: string, nodeOptions: string[]): Promise<string> {
  const tsc = join(root, "node_modules", packageNames[compiler], "bin/tsc");
  return new Promise((resolve, reject) => {
    execFile(
      process.execPath,
      [...nodeOptions, tsc, "--pretty", "false"],
      { cwd, maxBuffer: 2 ** 28, timeout: 120_000 },
      (error, stdout, stderr) => {
        // A crash or a hang must not pass for a run with no errors.
        if (error && (error.signal || stderr || !stdout)) reject(error);
        else resolve(stdout);
      },
    );
  });
}

function parseDiagnostics(output: string): Diagnostic[] {
  // A message can hold a line break, so an entry runs to the start of the next.
  return output
    .trimEnd()
    .split(/\r?\n(?=\S+\(\d+,\d+\): error |error )/)
    .filter(Boolean)
    .map((entry) => {
      const match = /^(.+?)\((\d+),(\d+)\): error TS(\d+): (.*)$/s.exec(entry);
      if (!match) throw new Error(`The compiler did not check the sources: ${entry}`);
      return { file: match[1]!, line: +match[2]!, column: +match[3]!, code: +match[4]!, text: match[5]! };
    });
}

async function readFiles(folder: string): Promise<Record<string, string>> {
  await mkdir(folder, { recursive: true });
  const texts: Record<string, string> = {};
  for (const name of await readdir(folder, { recursive: true })) {
    if (/\.[cm]?[jt]s$/.test(name)) texts[name] = await readFile(join(folder, name), "utf8");
  }
  return texts;
}
