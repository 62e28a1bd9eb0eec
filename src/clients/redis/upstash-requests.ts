// The client's commands parse whatever looks like JSON, so that the key `1e3` or the text `"x"` would come
// back changed. Its requester, one level down, has the same address, token and retries, and parses nothing.
import { type ChunkLimits, chunks } from "../../support/chunks.js";
import { reasonOf } from "../../support/reason.js";

export interface Requester {
  readonly options?: { responseEncoding?: unknown };
  readonly headers?: Record<string, string>;
  upstashSyncToken?: string | undefined;
  request(request: { path: string[]; body: unknown }): Promise<unknown>;
}

interface Call {
  command: string[];
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

// The service refuses a large request whole, so one large command does not take others with it.
const REQUEST: ChunkLimits<Call> = {
  maxCount: 1000,
  maxBytes: 256 * 1024,
  bytesOf: ({ command }) => command.reduce((sum, arg) => sum + arg.length, 0),
};

/** A view that asks for replies as plain JSON. The client's decoding of base64 drops a leading U+FEFF. */
function withoutBase64(requester: Requester): Requester {
  if (requester.options?.responseEncoding !== "base64") return requester;
  const headers = { ...requester.headers };
  delete headers["Upstash-Encoding"];
  return Object.create(requester, {
    options: { value: { ...requester.options, responseEncoding: false } },
    headers: { value: headers },
    // Shared, so that the user's own reads still see our writes.
    upstashSyncToken: {
      get: () => requester.upstashSyncToken,
      set: (token: string) => (requester.upstashSyncToken = token),
    },
  }) as Requester;
}

/** The client's errors quote the whole request, or the start of the response. Those hold users' values. */
function withoutValues(error: unknown): unknown {
  const reason = reasonOf(error);
  if (reason.includes(", command was: ")) return new Error(reason.split(", command was: ")[0]);
  if (/^(?:UpstashJSONParseError|SyntaxError)$/.test((Object(error) as Error).name))
    return new Error("Upstash's response is not JSON");
  return error;
}

async function sendTogether(requester: Requester, calls: Call[]): Promise<void> {
  try {
    const body = calls.map(({ command }) => command);
    const replies = await withoutBase64(requester).request({ path: ["pipeline"], body });
    // Once its own signal has aborted, the client makes up a single reply, which would pass for a miss.
    if (!Array.isArray(replies) || replies.length !== calls.length)
      throw new Error("The Upstash client got no reply: its signal may have aborted");
    calls.forEach((call, index) => {
      const { result, error } = replies[index] as { result?: unknown; error?: string };
      if (error || result === undefined) call.reject(new Error(error ?? "Upstash's reply has no result"));
      else call.resolve(result);
    });
  } catch (error) {
    const failure = withoutValues(error);
    for (const call of calls) call.reject(failure);
  }
}

/** Commands that are made together share a request, since serverless hosts limit how many one may make. */
export function commandSender(requester: Requester): (command: string[]) => Promise<unknown> {
  const waiting: Call[] = [];
  async function flush(): Promise<void> {
    // One after the other, to keep the commands in order.
    for (const calls of chunks(waiting.splice(0), REQUEST)) await sendTogether(requester, calls);
  }
  return (command) =>
    new Promise((resolve, reject) => {
      if (!waiting.length) void Promise.resolve().then(flush);
      waiting.push({ command, resolve, reject });
    });
}
