import { TextDecoder } from "node:util";
import { MAX_LENGTH } from "../../core/internal.js";
import { detectEncoding, ENCODING_SAMPLE_BYTES } from "../../support/text-encoding.js";

// redis-cli quotes one character as up to 12 (`\xe2\x82\xac`). A longer line than this holds a key that is
// too long for any schema, so cutting it changes no count.
export const MAX_LINE_LENGTH = 13 * MAX_LENGTH;

export async function* decodeChunks(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  let decoder: TextDecoder | undefined;
  let start = Buffer.alloc(0);
  for await (const chunk of chunks) {
    if (decoder) {
      yield decoder.decode(chunk, { stream: true });
      continue;
    }
    start = Buffer.concat([start, chunk]);
    if (start.length < ENCODING_SAMPLE_BYTES) continue;
    decoder = new TextDecoder(detectEncoding(start));
    yield decoder.decode(start, { stream: true });
  }
  yield decoder ? decoder.decode() : new TextDecoder(detectEncoding(start)).decode(start);
}

/** The first `length` characters or more, and a stream that starts again from the first of them. */
export async function peek(
  texts: AsyncGenerator<string>,
  length: number,
): Promise<{ start: string; isWhole: boolean; from: (offset: number) => AsyncGenerator<string> }> {
  let start = "";
  let isWhole = false;
  while (!isWhole && start.length < length) {
    const next = await texts.next();
    if (next.done) isWhole = true;
    else start += next.value;
  }
  async function* from(offset: number): AsyncGenerator<string> {
    yield start.slice(offset);
    yield* texts;
  }
  return { start, isWhole, from };
}

/** The lines of a stream, a chunk's worth at a time. Each is cut at `MAX_LINE_LENGTH`, and some may be empty. */
export async function* readLines(texts: AsyncIterable<string>): AsyncGenerator<string[]> {
  let unfinished = "";
  for await (const text of texts) {
    const lines = text.split(/[\r\n]+/);
    lines[0] = unfinished.length < MAX_LINE_LENGTH ? unfinished + lines[0] : unfinished;
    const cutLines = lines.map((line) => line.slice(0, MAX_LINE_LENGTH));
    unfinished = cutLines.pop()!;
    yield cutLines;
  }
  yield [unfinished];
}
