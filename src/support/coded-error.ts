/** What sets one class of error apart from the others. */
export interface ErrorIdentity {
  readonly name: string;
  /** From `Symbol.for`, so that the ESM and CommonJS builds recognise each other's errors. */
  readonly brand: symbol;
}

/** The base of `StoreError` and `TableError`. */
export abstract class CodedError<Code extends string> extends Error {
  override name: string;
  /** What went wrong. The underlying error, if any, is in `cause`. */
  readonly code: Code;

  constructor(identity: ErrorIdentity, code: Code, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.name = identity.name;
    this.code = code;
    Object.defineProperty(this, identity.brand, { value: true });
  }
}

/** Whether either build of this package made `value` as an error of this identity. */
export function hasIdentity(value: unknown, { brand }: ErrorIdentity): boolean {
  return brand in Object(value);
}
