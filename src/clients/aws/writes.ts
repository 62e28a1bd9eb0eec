// The SDK sends a request again whenever its answer is lost, though the first attempt may have been applied.
// It has no option for one request, so each write carries a middleware that sees every attempt.

/** A write that may or may not have been applied. `cause` is the failure that left it so. */
export class UnknownOutcome extends Error {}

interface Failure {
  $metadata?: { httpStatusCode?: number };
  name?: string;
  message?: string;
  syscall?: string;
  cause?: unknown;
  errors?: unknown;
}

type Handler = (args: never) => Promise<unknown>;

interface Command {
  middlewareStack: { add(middleware: never, options: { step: "finalizeRequest"; priority: "low" }): void };
}

// The SDK's `connectionTimeout` differs from its other timeouts only in its text.
const CONNECTION_TIMEOUT = /(did not establish|without establishing) a connection/;

function neverConnected(error: unknown): boolean {
  const { syscall, message = "", errors } = Object(error) as Failure;
  // Node gives one error for each of a host's addresses.
  if (Array.isArray(errors) && errors.length) return errors.every(neverConnected);
  return syscall === "connect" || syscall === "getaddrinfo" || CONNECTION_TIMEOUT.test(message);
}

/** A 5xx answer proves nothing, except S3's `SlowDown` and `NotImplemented`. */
function wasNotApplied(error: unknown): boolean {
  const { $metadata, name, cause } = Object(error) as Failure;
  const status = $metadata?.httpStatusCode;
  if (status) return (status >= 300 && status < 500) || name === "SlowDown" || name === "NotImplemented";
  // `fetch` wraps the socket's error.
  return neverConnected(error) || neverConnected(cause);
}

/**
 * Sends a write with the client's own retries. After an attempt that may have been applied, only an
 * idempotent write is sent again, and any failure is an `UnknownOutcome`.
 *
 * `send` must pass options to the client, if only `{}`. Otherwise a client with `cacheMiddleware` would
 * use one command's middleware for all.
 */
export async function sendWrite<Output>(
  command: Command,
  { idempotent }: { idempotent: boolean },
  send: () => Promise<Output>,
): Promise<Output> {
  let doubt: { cause?: unknown } | undefined;
  const watch =
    (next: Handler): Handler =>
    async (args) => {
      // The SDK does not retry an error that it does not know.
      if (doubt && !idempotent) throw new Error("The write is not sent again");
      try {
        const answer = await next(args);
        // A middleware further out can still fail this attempt.
        doubt = {};
        return answer;
      } catch (cause) {
        if (!wasNotApplied(cause)) doubt = { cause };
        throw cause;
      }
    };
  // Inside the retries, and after signing, whose failures send nothing.
  command.middlewareStack.add(watch as never, { step: "finalizeRequest", priority: "low" });
  try {
    return await send();
  } catch (error) {
    if (!doubt) throw error;
    throw new UnknownOutcome("The outcome of a write is unknown", { cause: doubt.cause ?? error });
  }
}
