import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { MAX_LENGTH } from "../../src/core/template/limits.js";
import { readDump } from "../../src/audit/dump.js";

const keysOf = (chunks: Iterable<Uint8Array>): Promise<string[]> =>
  Readable.from(readDump(Readable.from(chunks))).toArray();
const keysIn = (text: string) => keysOf([Buffer.from(text)]);

test.each([
  ["plain lines", "a:1\nb:2", ["a:1", "b:2"]],
  ["blank lines and any line ending", "\r\na:1\r\n \t\r\n\nb:2\rc:3\n", ["a:1", "b:2", "c:3"]],
  ["nothing", "", []],
  ["a plain key as it stands", ' a\\n"b" \n"open\n17', [' a\\n"b" ', '"open', "17"]],
  ["files joined with their byte-order marks", "\ufeffa\n\ufeffb\n", ["a", "b"]],
  ["a numbered list", ' 9) "a:1"\n10) "b:2" \n', ["a:1", "b:2"]],
  ["a set", '1~ "a"\n2~ "b"', ["a", "b"]],
  ["quotes without numbers", '"a:1"\n""', ["a:1", ""]],
  ["escapes", String.raw`1) "\"\\\n\r\t\a\b\\x41"`, ['"\\\n\r\t\x07\b\\x41']],
  ["bytes as UTF-8", String.raw`1) "caf\xc3\xa9:\xf0\x9f\x98\x80:\xff"`, ["café:😀:\ufffd"]],
  ["empty replies", "(empty array)\n(empty list or set)\n(nil)\n", []],
  ["a pasted session", '127.0.0.1:6379[1]> KEYS *\n1) "a"\n(0.52s)\n127.0.0.1:6379[1]>', ["a"]],
  [
    "SCAN replies without their cursors",
    '1) "17"\n2)  1) "a"\n     2) "b"\n1) "9"\n2) (empty array)\n1) "0"\n2) 1) "42"\n',
    ["a", "b", "42"],
  ],
  ["keys that look like cursors", '1) "17"\n2) "a"\n1) "18"', ["17", "a", "18"]],
])("reads %s", async (_, text, keys) => {
  expect(await keysIn(text)).toEqual(keys);
});

test.each([
  ["UTF-8", (text: string) => Buffer.from(`\ufeff${text}`)],
  ["UTF-16LE", (text: string) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["UTF-16BE without a mark", (text: string) => Buffer.from(text, "utf16le").swap16()],
])("reads %s that arrives a byte at a time", async (_, encode) => {
  const keys = Array.from({ length: 150 }, (_, index) => `é:😀:${index}`);
  expect(await keysOf(Array.from(encode(keys.join("\r\n")), (byte) => Buffer.of(byte)))).toEqual(keys);
});

test("cuts a giant line, which stays too long to match, and reads on", async () => {
  const chunks = Array<Buffer>(300).fill(Buffer.alloc(65536, "x"));
  const [giant, ...rest] = await keysOf([...chunks, Buffer.from("\nnext")]);
  expect(giant!.length).toBeGreaterThan(MAX_LENGTH);
  expect(giant!.length).toBeLessThan(1_000_000);
  expect(rest).toEqual(["next"]);
});

test("keeps the longest possible key whole, even when every byte is escaped", async () => {
  expect(await keysIn(`1) "${"\\xe2\\x82\\xac".repeat(MAX_LENGTH)}"`)).toEqual(["€".repeat(MAX_LENGTH)]);
});

test("refuses an error reply and a binary file", async () => {
  await expect(keysIn("(error) NOAUTH Authentication required.")).rejects.toThrow("redis-cli: NOAUTH");
  await expect(keysOf([gzipSync("user:1\n".repeat(9))])).rejects.toThrow("binary file");
  await expect(keysOf([Buffer.from("REDIS0011\xfa\tredis-ver", "latin1")])).rejects.toThrow("binary file");
});
