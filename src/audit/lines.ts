import { TextDecoder } from "node:util";
import { detectEncoding, ENCODING_SAMPLE_BYTES } from "../support/text-encoding.js";

async function* decodeChunks(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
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

/** The lines of a stream, a chunk's worth at a time. Each is cut at `maxLength`, and some may be empty. */
export async function* readLines(
  chunks: AsyncIterable<Uint8Array>,
  maxLength: number,
): AsyncGenerator<string[]> {
  let unfinished = "";
  for await (const text of decodeChunks(chunks)) {
    const lines = text.split(/[\r\n]+/);
    lines[0] = unfinished.length < maxLength ? unfinished + lines[0] : unfinished;
    const cutLines = lines.map((line) => line.slice(0, maxLength));
    unfinished = cutLines.pop()!;
    yield cutLines;
  }
  yield [unfinished];
}
