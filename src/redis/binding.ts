import type { RedisCommands } from "../clients/redis/commands.js";
import type { KeySchema } from "../core/internal.js";
import { checkStoreOptions, createCall, type WriteOptions } from "../store/call.js";
import { abortable, abortableItems } from "../support/abort.js";
import { Call, type CallSettings, type Declared } from "./call.js";
import type { Eventually } from "./eventually.js";

export type AnySchema = KeySchema<string, unknown>;

type Work<Result> = (call: Call) => Eventually<Result>;

export const READ_OPTIONS = ["signal"];
export const WRITE_OPTIONS = ["signal", "ttl"];

/** A declaration with its client. It starts each call: a bad argument rejects, and an abort ends the wait. */
export class Binding {
  readonly redis: RedisCommands;
  readonly schema: AnySchema;
  readonly declared: Declared;

  constructor(redis: RedisCommands, schema: AnySchema, declared: Declared) {
    this.redis = redis;
    this.schema = schema;
    this.declared = declared;
  }

  settingsOf(options: WriteOptions | undefined, known: readonly string[]): CallSettings {
    const { ttlMs } = this.schema;
    if (options === undefined) return { signal: undefined, ttlMs };
    checkStoreOptions(options, known);
    return createCall({ signal: options.signal, ttl: options.ttl }, { ttlMs }, undefined);
  }

  begin(values: unknown, options: WriteOptions | undefined, known: readonly string[]): Call {
    return new Call(this.redis, this.declared, this.schema.build(values), this.settingsOf(options, known));
  }

  run<Result>(
    values: unknown,
    options: WriteOptions | undefined,
    known: readonly string[],
    work: Work<Result>,
  ): Promise<Result> {
    try {
      const call = this.begin(values, options, known);
      return abortable(Promise.resolve(work(call)), call.signal);
    } catch (error) {
      // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- an abort's reason can be anything
      return Promise.reject(error);
    }
  }

  reading<Result>(values: unknown, options: WriteOptions | undefined, work: Work<Result>): Promise<Result> {
    return this.run(values, options, READ_OPTIONS, work);
  }

  writing<Result>(values: unknown, options: WriteOptions | undefined, work: Work<Result>): Promise<Result> {
    return this.run(values, options, WRITE_OPTIONS, work);
  }

  async *iterating<Item>(
    values: unknown,
    options: WriteOptions | undefined,
    work: (call: Call) => AsyncIterable<Item>,
  ): AsyncGenerator<Item> {
    const call = this.begin(values, options, READ_OPTIONS);
    yield* call.signal ? abortableItems(work(call), call.signal) : work(call);
  }
}
