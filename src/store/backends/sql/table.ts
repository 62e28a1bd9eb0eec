// A table that is made on first use, and again if a rollback or a DROP takes it away.
import { abortable } from "../../../support/abort.js";
import type { BackendOptions } from "../../contract/backend.js";
import type { SqlDriver, TableFacts } from "./driver.js";
import { prepareStatements, type Statements } from "./statements.js";

export type OpenedTable = Statements & TableFacts;

// PostgreSQL would cut a longer name short, and clients read `?` and `:` as placeholders.
const TABLE_NAME = /^\w(?:[\w -]{0,61}\w)?$/;

export class SqlTable {
  readonly #driver: SqlDriver;
  readonly #quotedName: string;
  #opened: OpenedTable | undefined;
  #opening: Promise<OpenedTable> | undefined;

  constructor(driver: SqlDriver, name: unknown) {
    if (typeof name !== "string" || !TABLE_NAME.test(name)) {
      throw new TypeError(
        `A table name is 1 to 63 ASCII letters, digits and "_", with "-" or spaces between them, not ${JSON.stringify(name)}`,
      );
    }
    const { quote, schema } = driver;
    this.#driver = driver;
    this.#quotedName = (schema ? `${schema}.` : "") + quote + name + quote;
  }

  /** `work` runs a second time if the table turns out to be gone. */
  async use<Result>(
    options: BackendOptions | undefined,
    work: (table: OpenedTable) => Result | Promise<Result>,
  ): Promise<Result> {
    options?.signal?.throwIfAborted();
    const table = this.#opened ?? (await this.#open(options));
    try {
      return await work(table);
    } catch (error) {
      if (!this.#driver.isMissingTable(error)) throw error;
      this.forget();
      if (this.#driver.failuresEndTransactions) throw error;
      return work(await this.#open(options));
    }
  }

  forget(): void {
    this.#opened = undefined;
  }

  /** A failure is not kept, so a server that was down at first use is tried again. */
  async #open(options: BackendOptions | undefined): Promise<OpenedTable> {
    const opening = (this.#opening ??= this.#create());
    try {
      const table = await abortable(opening, options?.signal);
      options?.signal?.throwIfAborted();
      return table;
    } finally {
      // Also when this call has given up, since the opening may be stuck on a connection that has gone silent.
      if (this.#opening === opening) this.#opening = undefined;
    }
  }

  async #create(): Promise<OpenedTable> {
    const facts = await this.#driver.open(this.#quotedName);
    const table = { ...facts, ...prepareStatements(this.#driver, this.#quotedName) };
    if (!facts.isUncommitted) this.#opened = table;
    return table;
  }
}
