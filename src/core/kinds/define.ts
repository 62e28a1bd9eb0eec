import type { KindCodec } from "../template/codec.js";

export interface BuiltInKind<Name extends string, Value, Width extends number = 0> extends KindCodec<
  Value,
  Width
> {
  readonly name: Name;
}

/** `guess` may be loose: a text is read only if its guess is written as that same text. */
export function createCodec<Value, Width extends number = 0>(
  takes: string,
  write: KindCodec["write"],
  guess: (text: string) => Value | undefined,
  width = 0 as Width,
): KindCodec<Value, Width> {
  const read = (text: string): Value | undefined => {
    const value = guess(text);
    return write(value) === text ? value : undefined;
  };
  return { takes, write, read, width };
}

/** A codec that writes each value that it accepts as `String` does. */
export function primitiveCodec<Value>(
  takes: string,
  accepts: (value: unknown) => boolean,
  guess: (text: string) => Value | undefined,
): KindCodec<Value, 0> {
  return createCodec(takes, (value) => (accepts(value) ? String(value) : undefined), guess);
}
