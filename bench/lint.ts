// Times `keyschema lint` and `tsc --noEmit` on generated projects, each run in a fresh process.
// Needs a build. Usage: tsx bench/lint.ts [runs]
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { printMachine, printTable } from "./support/report.js";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const CLI = join(ROOT, JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).bin.keyschema);
const TSC = join(ROOT, "node_modules/typescript/bin/tsc");
const RUNS = Number(process.argv[2] ?? 3);
const FILES_PER_FOLDER = 50;
const PROJECTS = [
  { files: 50, schemas: 5 },
  { files: 500, schemas: 50 },
  { files: 5000, schemas: 500 },
];
const REPORT_USAGE =
  'data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))';

const folderOf = (index: number): string => `area${Math.floor(index / FILES_PER_FOLDER)}`;

/** A service that imports another. Every tenth one writes a key by hand. Only the checker can tell its client. */
function serviceSource(index: number, hasSchema: boolean): string {
  const parent = index >> 1;
  const key = hasSchema ? "itemKey.build(item)" : "item.name";
  return `import type { Links } from "../links.js";
${index ? `import { summarize as inherited } from "../${folderOf(parent)}/service${parent}.js";` : "const inherited = (items: Item[]): string => String(items.length);"}
${hasSchema ? `import { schema } from "keyschema";\nconst itemKey = schema<Item>()("item${index}:<owner_id>:<id:int>", { ttl: "1h" });` : ""}

export interface Item {
  id: number;
  ownerId: string;
  name: string;
  price: number;
  tags: string[];
}

export function summarize(items: Item[]): string {
  const totals = new Map<string, number>();
  for (const item of items) {
    for (const tag of item.tags) totals.set(tag, (totals.get(tag) ?? 0) + item.price);
  }
  const lines = [...totals].sort((a, b) => b[1] - a[1]).map(([tag, total]) => \`\${tag}: \${total.toFixed(2)}\`);
  return lines.length ? lines.join(", ") : inherited(items);
}

export class Service {
  constructor(private readonly links: Links) {}

  async save(item: Item): Promise<void> {
    if (item.price < 0) throw new RangeError(\`item \${item.id} has a negative price\`);
    await this.links[0]!.set(${key}, JSON.stringify({ ...item, summary: summarize([item]) }));
  }

  async load(names: string[]): Promise<Item[]> {
    const texts = await Promise.all(names.map((name) => this.links[0]!.get(${index % 10 ? "name" : `\`old${index}:\${name}\``})));
    return texts.flatMap((text) => (text === null ? [] : [JSON.parse(text) as Item]));
  }
}
`;
}

function generate(folder: string, files: number, schemas: number): void {
  const compilerOptions = {
    strict: true,
    module: "nodenext",
    lib: ["es2023"],
    types: [],
    skipLibCheck: true,
  };
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules/keyschema"), "junction");
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions }));
  writeFileSync(
    join(folder, "links.ts"),
    "export interface Redis { get(key: string): Promise<string | null>; set(key: string, value: string): Promise<void> }\nexport type Links = Redis[];",
  );
  for (let index = 0; index < files; index++) {
    mkdirSync(join(folder, folderOf(index)), { recursive: true });
    const source = serviceSource(index, index % (files / schemas) === 0);
    writeFileSync(join(folder, folderOf(index), `service${index}.ts`), source);
  }
}

function measure(cwd: string, args: string[]) {
  const start = performance.now();
  const options = { cwd, encoding: "utf8", maxBuffer: Infinity } as const;
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ["--import", REPORT_USAGE, ...args],
    options,
  );
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`${args.join(" ")} failed:\n${stderr}${stdout.slice(0, 2000)}`);
  const usage = JSON.parse(stderr) as NodeJS.ResourceUsage;
  return {
    seconds,
    cpu: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
    megabytes: usage.maxRSS / 1024,
    stdout,
  };
}

type Run = ReturnType<typeof measure>;
const median = (runs: Run[]): Run => runs.toSorted((a, b) => a.seconds - b.seconds)[runs.length >> 1]!;
const describe = ({ seconds, cpu, megabytes }: Run): string =>
  `${seconds.toFixed(1)} s (${cpu.toFixed(1)} s CPU), ${megabytes.toFixed(0)} MB`;

const rows = PROJECTS.map(({ files, schemas }) => {
  const folder = mkdtempSync(join(tmpdir(), "keyschema-bench-"));
  try {
    generate(folder, files, schemas);
    const rounds = Array.from({ length: RUNS }, () => ({
      lint: measure(folder, [CLI, "lint", "--format", "json"]),
      tsc: measure(folder, [TSC, "--noEmit"]),
    }));
    const lint = median(rounds.map((round) => round.lint));
    const tsc = median(rounds.map((round) => round.tsc));
    const report = JSON.parse(lint.stdout) as { schemas: unknown[]; findings: { rule: string }[] };
    const keys = report.findings.filter(({ rule }) => rule === "hand-written-key").length;
    if (keys !== files / 10) throw new Error(`found ${keys} of ${files / 10} keys`);
    if (report.schemas.length !== schemas)
      throw new Error(`found ${report.schemas.length} of ${schemas} schemas`);
    return [
      files,
      schemas,
      report.findings.length,
      describe(lint),
      describe(tsc),
      (lint.cpu / tsc.cpu).toFixed(2),
    ];
  } finally {
    rmSync(folder, { recursive: true });
  }
});

printMachine();
printTable(`Median of ${RUNS}`, ["Files", "Schemas", "Findings", "lint", "tsc --noEmit", "CPU ratio"], rows);
