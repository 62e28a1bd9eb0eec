// A codec may be async. These wait only where one is, so that other commands leave in the order of their calls.
import { isThenable } from "../store/value-codec.js";

export type Eventually<Value> = Value | PromiseLike<Value>;

export function andThen<Value, Result>(
  value: Eventually<Value>,
  next: (value: Value) => Eventually<Result>,
): Eventually<Result> {
  return isThenable(value) ? (value as Promise<Value>).then(next) : next(value as Value);
}

export function mapAll<Item, Result>(
  items: readonly Item[],
  convert: (item: Item, index: number) => Eventually<Result>,
): Eventually<Result[]> {
  const results: Result[] = [];
  for (const item of items) {
    const result = convert(item, results.length);
    if (isThenable(result)) {
      const next = results.length + 1;
      const rest = items.slice(next).map(async (later, index) => convert(later, next + index));
      return Promise.all([...results, result as Promise<Result>, ...rest]);
    }
    results.push(result as Result);
  }
  return results;
}
