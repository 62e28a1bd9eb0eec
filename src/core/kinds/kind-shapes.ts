// What text each kind can put in a key. It stands apart from `kinds.ts` so that a program which
// never looks for overlaps does not carry it; the `Record` makes sure that no kind is left out.
import { RESERVED } from "../template/escape.js";
import { builtInCodecs } from "./kinds.js";
import type { Slot } from "../template/layout.js";
import { type CharacterTest, either, oneOf, optional, repeated, type Shape } from "../keyspace/automaton.js";
import { writerOf } from "./writer.js";

const DIGITS = "0123456789";
const digit = oneOf(DIGITS);
const nonZero = oneOf(DIGITS.slice(1));
const hex = oneOf(DIGITS + "abcdef");
const MAX_SAFE = String(Number.MAX_SAFE_INTEGER);

/** The digit strings from `low` to `high`, which have one length. */
function between(low: string, high: string): Shape {
  if (!low) return "";
  const [from, to] = [+low[0]!, +high[0]!];
  const rest = low.length - 1;
  if (from === to) return [low[0]!, between(low.slice(1), high.slice(1))];
  if (!/[^0]/.test(low.slice(1)) && !/[^9]/.test(high.slice(1))) {
    return [oneOf(DIGITS.slice(from, to + 1)), repeated(digit, rest)];
  }
  return either(
    [oneOf(DIGITS.slice(from + 1, to)), repeated(digit, rest)],
    [low[0]!, between(low.slice(1), "9".repeat(rest))],
    [high[0]!, between("0".repeat(rest), high.slice(1))],
  );
}

function padded(width: number): Shape {
  return width < MAX_SAFE.length
    ? repeated(digit, width)
    : between("0".repeat(width), MAX_SAFE.padStart(width, "0"));
}

function day(dash: string): Shape {
  const fourfold = either(["0", oneOf("48")], [oneOf("2468"), oneOf("048")], [oneOf("13579"), oneOf("26")]);
  const leapYear = either([digit, digit, fourfold], [either(fourfold, "00"), "00"]);
  const monthAndDay = either(
    [between("01", "12"), dash, between("01", "28")],
    [either("01", between("03", "12")), dash, either("29", "30")],
    [either(["0", oneOf("13578")], "10", "12"), dash, "31"],
  );
  return either([repeated(digit, 4), dash, monthAndDay], [leapYear, `${dash}02${dash}29`]);
}

function percentCode(character: string): string {
  return "%" + character.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0");
}

/** A character of a value, as the slot writes it. */
function written({ escaped, separator }: Slot, character: string): string {
  return escaped && character === separator ? percentCode(character) : character;
}

/** Any text made of `allowed` characters, which include all that are escaped. */
function anyText(slot: Slot, allowed: CharacterTest, nonEmpty: boolean): Shape {
  const { escaped, separator } = slot;
  if (!escaped) return [nonEmpty ? allowed : "", { many: allowed }];
  const escapeCode = either(
    [oneOf("01"), oneOf(DIGITS + "ABCDEF")],
    ["2", oneOf("035F")],
    "3A",
    "5C",
    ["7", oneOf("BCDF")],
    ...(separator ? [percentCode(separator).slice(1)] : []),
  );
  const characterBut = (excluded: string): Shape =>
    either(
      (character) =>
        allowed(character) && character !== separator && character !== excluded && !RESERVED.test(character),
      ["%", escapeCode],
    );
  const any = characterBut("");
  // A value of one or two dots is escaped.
  const start = separator === "." ? any : either([optional("."), characterBut(".")], ["..", any]);
  return either([start, { many: any }], "%2E", "%2E%2E", ...(nonEmpty ? [] : [""]));
}

function integer(slot: Slot, positive: Shape): Shape {
  return either([optional(written(slot, "-")), positive], "0");
}

function number(slot: Slot): Shape {
  const point = written(slot, ".");
  const fraction = (mostDigits: number): Shape => [point, repeated(digit, 0, mostDigits - 1), nonZero];
  const large = [written(slot, "+"), either(between("21", "99"), between("100", "308"))];
  const small = [written(slot, "-"), either(oneOf("789"), between("10", "99"), between("100", "324"))];
  const positive = either(
    [nonZero, repeated(digit, 0, 20), optional(fraction(16))],
    ["0", point, repeated("0", 0, 5), nonZero, optional([repeated(digit, 0, 15), nonZero])],
    [nonZero, optional(fraction(16)), "e", either(large, small)],
  );
  // Which of the long ones `String` can give depends on how doubles round.
  return {
    loosely: integer(slot, positive),
    exactly: (text) => slot.codec.read(decodeURIComponent(text)) !== undefined,
  };
}

const anyCharacter: CharacterTest = () => true;

const builtInShapes: Record<keyof typeof builtInCodecs, (slot: Slot, nonEmpty: boolean) => Shape> = {
  raw: (slot, nonEmpty) => anyText(slot, anyCharacter, nonEmpty),
  lower: (slot, nonEmpty) => anyText(slot, (character) => character === character.toLowerCase(), nonEmpty),
  int: (slot) =>
    integer(slot, either([nonZero, repeated(digit, 0, 14)], between("1".padEnd(16, "0"), MAX_SAFE))),
  bigint: (slot) => integer(slot, [nonZero, { many: digit }]),
  number,
  bool: () => either("true", "false"),
  uuid: () => [8, 4, 4, 4, 12].map((length, index) => [index ? "-" : "", repeated(hex, length)]),
  date: () => day("-"),
  datetime: () => [
    day(""),
    "T",
    between("00", "23"),
    repeated(between("00", "59"), 2),
    ".",
    repeated(digit, 3),
    "Z",
  ],
  sortable: () =>
    either(padded(17), [
      "-",
      between(builtInCodecs.sortable.write(Number.MIN_SAFE_INTEGER)!.slice(1), "9".repeat(16)),
    ]),
};

/** Every text that the slot can write, but for the empty one if `nonEmpty`. */
export function shapeOf(slot: Slot, nonEmpty: boolean): Shape {
  const { codec, kind = "raw" } = slot;
  if (codec.custom) {
    const isPrintable: CharacterTest = (character) => /[!-~]/.test(character) && !RESERVED.test(character);
    return codec.width ? repeated(isPrintable, codec.width) : anyText(slot, anyCharacter, nonEmpty);
  }
  if (kind.includes("|")) return either(...kind.split("|").map((word) => writerOf(slot)(word)!));
  return kind.startsWith("pad(")
    ? padded(codec.width)
    : builtInShapes[kind as keyof typeof builtInShapes](slot, nonEmpty);
}
