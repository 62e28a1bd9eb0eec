/* global document, Image, location */

/** What the policy blocked during `action`. Events come late but in order, so a blocked image marks the end. */
async function withViolations(action) {
  const violations = [];
  const ended = new Promise((resolve) => {
    document.addEventListener("securitypolicyviolation", function listener(event) {
      if (event.effectiveDirective !== "img-src") return void violations.push(event.blockedURI);
      document.removeEventListener("securitypolicyviolation", listener);
      resolve();
    });
  });
  const result = await action();
  new Image().src = `/${crypto.randomUUID()}.png`;
  await ended;
  return { result, violations };
}

function generateCode() {
  try {
    return new Function("return 'allowed'")();
  } catch (error) {
    return error.name;
  }
}

async function report() {
  if (location.search === "?no-codegen") globalThis.KEYSCHEMA_NO_CODEGEN = true;
  // Imported late, so that a violation while the library loads counts too.
  const program = await withViolations(async () => (await import("./observe.js")).observe());
  const control = await withViolations(() => [generateCode(), generateCode()]);
  return { program, control };
}

const body = JSON.stringify(await report().catch((error) => ({ failed: error.stack })));
await fetch("/report", { method: "POST", body });
