/** The text of whatever a client threw. Some give only a code. */
export function reasonOf(cause: unknown): string {
  const { message, code } = Object(cause) as { message?: unknown; code?: unknown };
  return (
    [message, code, cause].find((text): text is string => typeof text === "string" && text !== "") ??
    "no reason given"
  );
}
