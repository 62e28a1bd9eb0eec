import type { Backend } from "../contract/backend.js";
import { batchChecks } from "./batches.js";
import { expiryChecks, ttlChecks } from "./expiry.js";
import { keyChecks } from "./keys.js";
import { healthChecks, lifecycleChecks } from "./lifecycle.js";
import { listingChecks } from "./listing.js";
import { reportNotApplicable } from "./not-applicable.js";
import { appliesTo, runCheck } from "./sandbox.js";
import { valueChecks } from "./values.js";

interface TestFramework {
  describe(this: void, name: string, define: () => void): unknown;
  it(this: void, name: string, options: { timeout: number }, run: () => Promise<void>): unknown;
}

const TIMEOUT_MS = 180_000;

/**
 * Defines the tests that every backend must pass, in Vitest or `node:test`. Each test calls `create`,
 * works under a random key prefix, deletes its keys and closes the backend, so the server may be
 * shared. A test of an optional member that the backend lacks is skipped, with the note "not applicable".
 *
 * @example
 * ```ts
 * import { describe, it } from "node:test";
 * import { memoryBackend } from "keyschema/backends/memory";
 * import { testBackend } from "keyschema/testing";
 *
 * testBackend("memory", () => memoryBackend(), { describe, it });
 * ```
 */
export function testBackend(
  name: string,
  create: () => Backend | Promise<Backend>,
  { describe, it }: TestFramework,
): void {
  const groups = [
    valueChecks,
    keyChecks,
    listingChecks,
    batchChecks,
    expiryChecks,
    ttlChecks,
    lifecycleChecks,
    healthChecks,
  ];
  describe(name, () => {
    for (const [title, check] of groups.flatMap((group) => Object.entries(group))) {
      // It declares no parameter, which Jest would take for a `done` callback and Vitest for a list of fixtures.
      it(title, { timeout: TIMEOUT_MS }, async function () {
        // eslint-disable-next-line prefer-rest-params -- Vitest refuses a rest parameter too
        const context: unknown = arguments[0];
        const backend = await create();
        if (appliesTo(check, backend)) return runCheck(check, backend);
        await backend.close?.();
        reportNotApplicable(context, `${name} > ${title}`, check.members!);
      });
    }
  });
}
