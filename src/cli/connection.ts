import { connect } from "../connect/index.js";
import type { Store } from "../store/index.js";

export async function withStore<Result>(
  url: string,
  work: (store: Store) => Promise<Result>,
): Promise<Result> {
  const store = await connect(url);
  try {
    return await work(store);
  } finally {
    await store.close();
  }
}
