// Scores the hand-written-key rule on a checkout: tsx bench/hand-written-keys/score.ts NAME PATH
import { readdirSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { lint } from "../../src/lint/index.js";

interface Labels {
  repository: string;
  commit: string;
  /** For each file, the lines where a key's expression starts. */
  keys: Record<string, number[]>;
}

const folder = new URL("labels/", import.meta.url);
const names = readdirSync(folder).map((file) => file.replace(/\.json$/, ""));
const [name = "", checkout] = process.argv.slice(2);
if (!names.includes(name) || !checkout) {
  console.error(`Usage: score.ts <${names.join("|")}> <path of a checkout>`);
  process.exit(2);
}

const { repository, commit, keys } = JSON.parse(
  readFileSync(new URL(`${name}.json`, folder), "utf8"),
) as Labels;
const labelled = new Set(
  Object.entries(keys).flatMap(([file, lines]) => lines.map((line) => `${file}:${line}`)),
);
const { findings } = await lint({ cwd: resolve(checkout) });
const reported = new Set(
  findings.filter(({ rule }) => rule === "hand-written-key").map(({ file, line }) => `${file}:${line}`),
);

const missed = [...labelled].filter((place) => !reported.has(place));
const wrong = [...reported].filter((place) => !labelled.has(place));
const right = labelled.size - missed.length;
const share = (total: number): string =>
  `${right}/${total}${total ? ` (${((100 * right) / total).toFixed(1)}%)` : ""}`;

for (const place of missed) console.log(`missed     ${place}`);
for (const place of wrong) console.log(`not a key  ${place}`);
console.log(`${repository} at ${commit}: recall ${share(labelled.size)}, precision ${share(reported.size)}`);
