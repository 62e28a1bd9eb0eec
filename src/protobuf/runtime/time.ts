import { create, type DescMessage, fromJson, toJson } from "@bufbuild/protobuf";
import { storedInteger } from "./scalars.js";
import { badStored, badValue, checkedMessage, stored, type ProtoCodec } from "./proto-codec.js";

const BILLION = 1_000_000_000n;
export const NANOS_IN = { unix_second: BILLION, unix_milli: 1_000_000n, unix_nano: 1n };
const [FIRST_SECOND, LAST_SECOND] = [-62_135_596_800n, 253_402_300_799n];
const IN_RANGE = "a time in the years 1 to 9999";

export type UnixUnit = keyof typeof NANOS_IN;

export type Time = { seconds: bigint; nanos: number };

function checkedTime(desc: DescMessage, value: unknown, path: string): Time {
  const { seconds = 0n, nanos = 0 } = checkedMessage(value, desc.typeName, path);
  return typeof seconds === "bigint" && Number.isInteger(nanos) && Math.abs(nanos as number) < 1e9
    ? { seconds, nanos: nanos as number }
    : badValue(path, "a bigint of seconds, and nanos of less than a second");
}

export function checkedTimestamp(desc: DescMessage, value: unknown, path: string): Time {
  const time = checkedTime(desc, value, path);
  if (time.nanos < 0) badValue(path, "a time whose nanos are not negative");
  return time.seconds >= FIRST_SECOND && time.seconds <= LAST_SECOND ? time : badValue(path, IN_RANGE);
}

function jsonFormCodec(
  desc: DescMessage,
  check: typeof checkedTime,
  form: string,
  tidy = (text: string): string => text,
): ProtoCodec {
  return {
    encode(value, path) {
      const message = create(desc, check(desc, value, path));
      try {
        return { S: tidy(toJson(desc, message) as string) };
      } catch (cause) {
        badValue(path, `a valid ${desc.typeName}`, { cause });
      }
    },
    decode(attribute, path) {
      const text = stored(attribute, "S", path);
      try {
        return fromJson(desc, text);
      } catch (cause) {
        badStored(path, form, { cause });
      }
    },
  };
}

export function timestampCodec(desc: DescMessage): ProtoCodec {
  return jsonFormCodec(desc, checkedTimestamp, `${IN_RANGE}, as in RFC 3339`);
}

export function durationCodec(desc: DescMessage): ProtoCodec {
  // `toJson` pads a fraction to 3, 6 or 9 digits.
  return jsonFormCodec(desc, checkedTime, 'a duration such as "3.5s"', (text) =>
    text.replace(/(\.\d*[1-9])0+s$/, "$1s"),
  );
}

export function unixCodec(desc: DescMessage, unit: UnixUnit): ProtoCodec {
  const step = NANOS_IN[unit];
  const perSecond = BILLION / step;
  return {
    encode(value, path) {
      // Nanos count forwards even before 1970, so dropping some always rounds down.
      const { seconds, nanos } = checkedTimestamp(desc, value, path);
      return { N: String(seconds * perSecond + BigInt(nanos) / step) };
    },
    decode(attribute, path) {
      const count = storedInteger(attribute, path) ?? badStored(path, `a whole number for ${IN_RANGE}`);
      const rest = ((count % perSecond) + perSecond) % perSecond;
      const seconds = (count - rest) / perSecond;
      if (seconds < FIRST_SECOND || seconds > LAST_SECOND) badStored(path, IN_RANGE);
      return create(desc, { seconds, nanos: Number(rest * step) });
    },
  };
}
