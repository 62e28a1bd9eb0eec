// A write holds its key's turn while it is validated, so a validator that read that key would wait for ever.
import { Trace } from "./trace.js";

const trace = /* @__PURE__ */ new Trace<{ isOver: boolean }>();

/** Whether the code that is running belongs to the validation of a write. */
export function isValidating(): boolean {
  return trace.current?.isOver === false;
}

/** The same check, during which `isValidating` is true. */
export function asValidation(check: (value: unknown) => unknown): (value: unknown) => unknown {
  // Following a check past an `await` is slow, so it stops for one that has only ever been synchronous.
  let isAsynchronous: boolean | undefined;
  return (value) => {
    const run = { isOver: false };
    const isFollowed = isAsynchronous !== false;
    const end = (): void => {
      run.isOver = true;
      if (isFollowed) trace.unfollow();
    };
    if (isFollowed) trace.follow();
    let result: unknown;
    try {
      result = trace.run(run, () => check(value));
      isAsynchronous ||= result instanceof Promise;
      return result;
    } finally {
      if (result instanceof Promise) result.then(end, end);
      else end();
    }
  };
}
