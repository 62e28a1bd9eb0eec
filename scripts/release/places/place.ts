/** What a place held, as JSON. */
export interface Dump<Entry = unknown, Definition = unknown> {
  /** What must exist before the entries can be put back, such as tables. */
  definitions?: Definition[];
  /** In an order that does not depend on when they were written. */
  entries: Entry[];
}

/** A folder or a server, reached with its bare client and none of this package's code. */
export interface Place<Entry = unknown, Definition = unknown> {
  /** What a program needs to find it. */
  address: string;
  dump(): Promise<Dump<Entry, Definition>>;
  restore(dump: Dump<Entry, Definition>): Promise<void>;
  clear(): Promise<void>;
}

/** A server, or a folder with its path as `url`. */
export interface Location {
  url: string;
}

export interface KeyValue {
  key: string;
  value: string;
}

const hex = (character: string) => character.charCodeAt(0).toString(16).padStart(2, "0");

/** Bytes as text that can be read in a diff: printable ASCII stays, and any other byte or a `%` is `%xx`. */
export const toText = (bytes: Uint8Array): string =>
  Buffer.from(bytes)
    .toString("latin1")
    .replace(/[^ -$&-~]/g, (character) => `%${hex(character)}`);

export const toBytes = (text: string): Buffer =>
  Buffer.from(
    text.replace(/%(..)/g, (_, digits: string) => String.fromCharCode(parseInt(digits, 16))),
    "latin1",
  );

export const sortedBy = <Entry>(entries: Entry[], keyOf: (entry: Entry) => string): Entry[] =>
  entries.toSorted((a, b) => Number(keyOf(a) > keyOf(b)) - Number(keyOf(a) < keyOf(b)));

/** Gives a function that lends a new client to each piece of work, and closes it afterwards. */
export function lender<Client>(open: () => Client | Promise<Client>, close: (client: Client) => unknown) {
  return async <Result>(work: (client: Client) => Result | Promise<Result>): Promise<Result> => {
    const client = await open();
    try {
      return await work(client);
    } finally {
      await close(client);
    }
  };
}
