// A process may hold only so many files open, often 1,024 or 256, so calls past a few wait their turn.

// Far more than the four threads that do Node's file work. It is shared by every folder, as the limit is.
const MAX_OPEN_FILES = 32;

interface Waiter {
  readonly start: () => void;
  next?: Waiter;
}

let openFiles = 0;
let first: Waiter | undefined;
let last: Waiter | undefined;

function waitForTurn(): Promise<void> {
  return new Promise((start) => {
    const waiter = { start };
    if (first) last!.next = waiter;
    else first = waiter;
    last = waiter;
  });
}

function passTurnOn(): void {
  if (!first) return void openFiles--;
  first.start();
  first = first.next;
}

/** Runs `use`, which opens one file and closes it. It must not wait for another such call. */
export async function withOpenFile<Result>(use: () => Promise<Result>): Promise<Result> {
  if (openFiles < MAX_OPEN_FILES) openFiles++;
  else await waitForTurn();
  try {
    return await use();
  } finally {
    passTurnOn();
  }
}
