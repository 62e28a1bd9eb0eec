import { StoreError } from "../store/contract/errors.js";

export const CONNECT_TIMEOUT_MS = 10_000;

/** Says how to close a client. An opener calls it as soon as it has one, so that a failure closes it too. */
export type Own = (close: () => unknown) => void;

/** `undefined` where the package is not installed. A package that is there and fails to load throws. */
export async function optionalImport<Module>(
  name: string,
  loading: Promise<Module>,
): Promise<Module | undefined> {
  try {
    return await loading;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (/MODULE_NOT_FOUND|UNKNOWN_BUILTIN_MODULE/.test(code ?? "") && message.includes(name))
      return undefined;
    throw error;
  }
}

export function missingPackage(name: string, alternative = ""): never {
  throw new StoreError(
    "unsupported",
    `this URL needs the package ${name}${alternative}: run npm install ${name}`,
  );
}

export async function requiredImport<Module>(name: string, loading: Promise<Module>): Promise<Module> {
  return (await optionalImport(name, loading)) ?? missingPackage(name);
}

/** An `error` event with no listener would end the process. The calls that it affects reject by themselves. */
export function ignore(): void {}
