const TEST_FOLDER =
  /(?:^|\/)(?:__\w*(?:test|mock|fixture)\w*__|(?:(?:unit|integration|e2e|api)[-_])?tests?|(?:[\w-]+-)?e2e|specs?|cypress|playwright|test[-_]?(?:utils|helpers))\//;
const TEST_NAME = /(?:\.(?:[\w-]+-)?(?:tests?|spec|e2e|cy|test-d)|_(?:test|spec)|(?:^|\/)tests?)\.\w+$/;
// A framework that routes by folder serves `app/api/test/route.ts` in production.
const ROUTE = /(?:^|\/)(?:route|page|layout|\+[\w.]+)\.\w+$|(?:^|\/)(?:pages|server)\/api\/[^.]*\.\w+$/;

/** Whether a path, relative to the project and with forward slashes, is named as test runners expect. */
export function isTestPath(path: string): boolean {
  if (ROUTE.test(path) && !/^tests?\/|__/.test(path)) return false;
  return TEST_FOLDER.test(path) || TEST_NAME.test(path);
}
