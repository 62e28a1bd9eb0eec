import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { json } from "node:stream/consumers";

const POLICY = "default-src 'none'; script-src 'self'; connect-src 'self'; base-uri 'none'";
const PAGE = '<!doctype html><meta charset="utf-8"><script type="module" src="/page.js"></script>';
export const CHROMIUM_FLAGS = [
  "--headless",
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  // Some services ignore the flags above.
  "--no-proxy-server",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  // Chromium refuses to start as root with its sandbox.
  ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
];

/** Opens `/page.js` of `scripts` in Chromium under a strict policy, and resolves to what it posts. */
export async function visit(folder: string, scripts: Record<string, string>, query = ""): Promise<unknown> {
  const server = createServer(async (request, response) => {
    if (request.method === "POST") server.emit("report", await json(request));
    const script = scripts[request.url!];
    const type = script ? "text/javascript" : "text/html";
    response.writeHead(200, { "content-security-policy": POLICY, "content-type": type }).end(script ?? PAGE);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/${query}`;
  const profile = mkdtempSync(join(folder, "profile-"));
  // The timeout ends a browser whose page never reports, before the test is given up on.
  const browser = spawn("chromium", [...CHROMIUM_FLAGS, `--user-data-dir=${profile}`, url], {
    timeout: 50_000,
  });
  let log = "";
  browser.stderr.on("data", (chunk) => (log += chunk));
  const closed = once(browser, "close");
  try {
    const early = closed.then(() => Promise.reject(new Error(`Chromium ended without a report:\n${log}`)));
    const [report] = await Promise.race([once(server, "report"), early]);
    return report;
  } finally {
    browser.kill();
    server.close();
    await closed;
  }
}
