import { expect, test } from "vitest";
import { decodeText } from "../../src/support/text-encoding.js";

const encoders = {
  "UTF-8": (text: string) => Buffer.from(text),
  "UTF-16LE": (text: string) => Buffer.from(text, "utf16le"),
  "UTF-16BE": (text: string) => Buffer.from(text, "utf16le").swap16(),
};

test.each(Object.entries(encoders))("reads %s with and without a byte-order mark", (_, encode) => {
  for (const text of ["", "a", 'const key = "é:一:😀";\r\n', "// 用户的键\nuser"]) {
    expect(decodeText(encode(text))).toBe(text);
    expect(decodeText(encode(`\ufeff${text}`))).toBe(text);
  }
});

test("a stray zero byte does not make a file UTF-16", () => {
  expect(decodeText(Buffer.from("a\0b:some:key\n"))).toBe("a\0b:some:key\n");
});
