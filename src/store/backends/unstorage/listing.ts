// Some drivers give only the first page of their service's listing, and do not say that there is more.
import { StoreError } from "../../contract/errors.js";
import type { UnstorageDriver } from "./driver.js";

interface R2Bucket {
  list?(options?: { prefix: string }): Promise<{ truncated: boolean }>;
}

interface UploadThingApi {
  listFiles(options: object): Promise<{ hasMore: boolean }>;
}

// The most that S3 and R2 put in a page.
const FULL_PAGE = 1000;

/** R2 may end a page early, so only the bucket can tell. */
async function isR2Truncated(driver: UnstorageDriver): Promise<boolean> {
  const { base } = Object(driver.options) as { base?: string };
  const folder = base?.replace(/[/\\]/g, ":").replace(/^:|:$/g, "");
  const page = await clientOf<R2Bucket>(driver)?.list?.(folder ? { prefix: `${folder}:` } : undefined);
  return page?.truncated === true;
}

function clientOf<Client>(driver: UnstorageDriver): Client | undefined {
  return (driver as { getInstance?(): Client }).getInstance?.();
}

async function mayBeCutShort(driver: UnstorageDriver, count: number): Promise<boolean> {
  switch (driver.name) {
    case "s3":
      return count >= FULL_PAGE;
    case "cloudflare-r2-binding":
      return count >= FULL_PAGE || isR2Truncated(driver);
    case "uploadthing":
      return (await clientOf<UploadThingApi>(driver)?.listFiles({}))?.hasMore === true;
    default:
      return false;
  }
}

/** Every name in the driver, once. A driver's own `base` is a folder, so it cannot narrow by a prefix. */
export async function allNames(driver: UnstorageDriver): Promise<string[]> {
  // It answers with no names, whatever it holds.
  if (driver.name === "vercel-runtime-cache")
    throw new StoreError("unsupported", `The unstorage driver ${driver.name} cannot list`);
  if (driver.name === "overlay")
    for (const layer of (driver.options as { layers: UnstorageDriver[] }).layers) await allNames(layer);

  const names = await driver.getKeys("", {});
  if (await mayBeCutShort(driver, names.length)) {
    const cause = `the unstorage driver ${driver.name} reads only the first page`;
    throw new StoreError("backend_failed", `The listing may be cut short at ${names.length} names: ${cause}`);
  }
  // A Redis scan may repeat a name, and Cloudflare's drivers leave the colon that follows their base.
  return [...new Set(names.map((name) => name.replace(/^:/, "")))];
}
