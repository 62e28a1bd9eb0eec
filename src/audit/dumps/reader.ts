// What the readers of the formats share.
export const DUMP_FORMATS = ["plain", "csv", "json", "redis-csv", "metadump"] as const;
export type DumpFormat = (typeof DUMP_FORMATS)[number];

/** The start of a dump. */
export interface Sample {
  text: string;
  isWhole: boolean;
  /** Those that are not blank. One that the sample cuts short is here only if it is the first. */
  lines: { text: string; offset: number }[];
}

export interface ReaderContext {
  sample: Sample;
  column: string | undefined;
  onNotice: (line: string) => void;
}

/** The dump's text from an offset within the sample. Call it once. */
export type TextFrom = (offset: number) => AsyncIterable<string>;

/** Gives the keys, some at a time. */
export type Reader = (from: TextFrom, context: ReaderContext) => AsyncIterable<string[]>;

/** How many lines a title or a tool's banner may take before the data. */
export const MAX_PREAMBLE_LINES = 10;

export function sampleOf(text: string, isWhole: boolean): Sample {
  const lines = Array.from(text.matchAll(/[^\r\n]+/g), (match) => ({
    text: match[0],
    offset: match.index,
  })).filter((line) => line.text.trim());
  if (!isWhole && lines.length > 1) lines.pop();
  return { text, isWhole, lines };
}

const KEY_NAME = /^(?:(?:redis|cache|partition)?keys?(?:name)?|pk)$/;

/** Whether a column or field of this name surely holds keys: `key`, `Key Name`, `cache_key`, `PK`… */
export function isKeyName(name: string): boolean {
  return KEY_NAME.test(name.toLowerCase().replace(/[\s_-]/g, ""));
}

/** For a message. */
export function listNames(names: readonly string[]): string {
  return names
    .slice(0, 12)
    .map((name) => JSON.stringify(name.slice(0, 40)))
    .join(", ");
}
