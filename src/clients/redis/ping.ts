import { errorCodeOf } from "./replies.js";

/** Waits for a PING. A user who may not send one is told so by a server that is up and has let them in. */
export async function answered(ping: Promise<unknown>): Promise<void> {
  try {
    await ping;
  } catch (error) {
    if (errorCodeOf(error) !== "NOPERM") throw error;
  }
}
