// Names that no server, path or URL folds or splits. `a-z`, `0-9`, `_` and `-` stand for themselves.
// Any other UTF-16 unit is `~` and two lowercase hex digits, or past U+00FF `~u` and four.
const UNSAFE = /[^a-z0-9_-]/g;
const ESCAPE = /~(?:([0-9a-f]{2})|u([0-9a-f]{4}))/g;

function escapeUnit(unit: string): string {
  const code = unit.charCodeAt(0);
  const hex = code.toString(16);
  return code < 0x100 ? `~${hex.padStart(2, "0")}` : `~u${hex.padStart(4, "0")}`;
}

/** One key starts with another exactly when its name starts with the other's. */
export function encodeKey(key: string): string {
  return key.replace(UNSAFE, escapeUnit);
}

/** `undefined` for a name that `encodeKey` never gives, such as another program's. */
export function decodeKey(name: string): string | undefined {
  const key = name.replace(ESCAPE, (_, short: string | undefined, long: string) =>
    String.fromCharCode(parseInt(short ?? long, 16)),
  );
  return encodeKey(key) === name ? key : undefined;
}
