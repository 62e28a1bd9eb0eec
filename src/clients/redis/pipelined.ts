/**
 * Sends a command for each item without waiting for the one before. Rejects only once every command has
 * ended, so that no write lands after the failure is reported.
 */
export async function pipelined<Item, Result>(
  items: readonly Item[],
  send: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const replies = items.map(send);
  await Promise.allSettled(replies);
  return Promise.all(replies);
}
