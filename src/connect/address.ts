// No message here quotes a URL, since it may hold a password.
import { fileURLToPath } from "node:url";
import { StoreError } from "../store/contract/errors.js";

export function refuseUrl(reason: string): never {
  throw new StoreError("invalid_value", `bad URL: ${reason}`);
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    refuseUrl("write a % as %25");
  }
}

/** The entry of `known` for the URL's scheme. */
export function byScheme<Entry>(text: unknown, known: Readonly<Record<string, Entry>>): Entry {
  const schemes = `${Object.keys(known).join(":, ")}:`;
  const scheme =
    typeof text === "string" ? /^([a-z][a-z\d+.-]*):/i.exec(text)?.[1]?.toLowerCase() : undefined;
  if (scheme === undefined) refuseUrl(`it must start with one of ${schemes}`);
  if (Object.hasOwn(known, scheme)) return known[scheme]!;
  throw new StoreError("unsupported", `unknown URL scheme ${scheme}: use one of ${schemes}`);
}

/** The path of `scheme:relative`, `scheme:/absolute` or `scheme:///absolute`. */
export function localPath(text: string): string {
  const rest = text.slice(text.indexOf(":") + 1);
  if (/[?#]/.test(rest)) refuseUrl("a path takes no options: write ? as %3F and # as %23");
  if (rest.startsWith("//") && !rest.startsWith("///"))
    refuseUrl("write a path as scheme:./relative or scheme:///absolute");
  const path = decode(rest);
  if (!path) refuseUrl("it needs a path, as in file:./cache");
  return rest.startsWith("///") ? fileURLToPath(`file:${rest}`) : path;
}

interface ParsedUrl {
  readonly url: URL;
  readonly username: string;
  readonly password: string;
  /** Without its leading slash. */
  readonly path: string;
}

/** `options` are the query parameters that count. Without it, they are the client's to judge. */
export function parseAddress(text: string, options?: readonly string[]): ParsedUrl {
  const advice = "percent-encode any of @ / ? # % in a password";
  if (!URL.canParse(text)) refuseUrl(`expected scheme://[user:password@]host[:port]; ${advice}`);
  const url = new URL(text);
  // The rest of a password that was cut short. What came before it would be shown as the host.
  if (url.hash || url.pathname.includes("@") || /^[^=]*@/.test(url.search)) refuseUrl(advice);
  if (options && [...url.searchParams.keys()].some((name) => !options.includes(name))) {
    refuseUrl(options.length ? `its only options are ${options.join(", ")}` : "it takes no options");
  }
  return {
    url,
    username: decode(url.username),
    password: decode(url.password),
    path: decode(url.pathname.replace(/^\//, "")),
  };
}

export function serverAddress(
  text: string,
  defaultPort: number,
  options?: readonly string[],
): ParsedUrl & { host: string } {
  const address = parseAddress(text, options);
  const { hostname, port } = address.url;
  if (!hostname) refuseUrl("it needs a host, as in scheme://localhost");
  return { ...address, host: `${hostname}:${port || defaultPort}` };
}

/** The text with the URL's password taken out, wherever a client may have echoed it. */
export function withoutPassword(message: string, text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  const passwords = url ? [url.password, decode(url.password), url.searchParams.get("password")] : [];
  return passwords.reduce<string>(
    (result, password) => (password ? result.replaceAll(password, "***") : result),
    message,
  );
}
