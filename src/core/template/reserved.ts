// The characters that are escaped in every value: the controls, the space and these marks.
// Every expression, shape, type and message that needs them takes them from here.

/** Spaced, because messages print it. */
export const RESERVED_MARKS = "% : / \\ # | { }";

/** The inside of a regular expression's character class. */
export const RESERVED_CLASS = "\\0- \\x7f" + RESERVED_MARKS.replace("\\", "\\\\");

export const RESERVED = RegExp(`[${RESERVED_CLASS}]`);

export type CharactersOf<Text, Found = never> = Text extends `${infer First}${infer Rest}`
  ? CharactersOf<Rest, Found | First>
  : Found;

type Controls =
  "\0\x01\x02\x03\x04\x05\x06\x07\b\t\n\v\f\r\x0e\x0f\x10\x11\x12\x13\x14\x15\x16\x17\x18\x19\x1a\x1b\x1c\x1d\x1e\x1f\x7f";

/** The compiler's twin of `RESERVED`. */
export type Reserved = CharactersOf<`${typeof RESERVED_MARKS}${Controls}`>;
