import { isUtf8 } from "node:buffer";
import type { Duration } from "../../core/internal.js";
import type { Store } from "../../store/index.js";
import { joinLines, printable } from "../../support/terminal/printable.js";
import { UsageError } from "../../support/usage-error.js";
import { defineCommand, ExitStatus, type CommandResult } from "../command.js";
import { withStore } from "../connection.js";
import { writeTo } from "../output.js";

const DONE: CommandResult = { status: ExitStatus.clean, output: "" };
const KEYS_PER_WRITE = 1000;

/** JSON is stored as it was typed, so a long number keeps its digits. Other text is a string. */
function operandToJson(text: string): string {
  try {
    JSON.parse(text);
    return text;
  } catch {
    if (!/^\s*[[{"]/.test(text)) return JSON.stringify(text);
    throw new UsageError("the value starts like JSON but is not: correct it, or quote it as a JSON string");
  }
}

async function printValue(store: Store, key: string): Promise<CommandResult> {
  const bytes = await store.getRaw(key);
  if (!bytes) return { status: ExitStatus.findings, output: "", notice: "no such key" };
  if (isUtf8(bytes)) {
    const text = Buffer.from(bytes).toString();
    // A pipe or a file gets the value as it is stored.
    return {
      ...DONE,
      output: process.stdout.isTTY ? joinLines(text.split("\n").map(printable)) : `${text}\n`,
    };
  }
  return {
    ...DONE,
    output: joinLines([Buffer.from(bytes).toString("base64")]),
    notice: "the value is not text, and is shown in base64",
  };
}

async function printKeys(store: Store, prefix: string | undefined): Promise<CommandResult> {
  const keys: string[] = [];
  for await (const key of store.list(prefix)) {
    keys.push(printable(key));
    if (keys.length < KEYS_PER_WRITE) continue;
    const hasReader = await writeTo(process.stdout, joinLines(keys.splice(0)));
    if (!hasReader) break;
  }
  return { ...DONE, output: keys.length ? joinLines(keys) : "" };
}

function actionOf(
  [action, key, value, ...extra]: string[],
  ttl: Duration | undefined,
): (store: Store) => Promise<CommandResult> {
  if (ttl !== undefined && action !== "set") throw new UsageError("--ttl goes with set");
  if (action === "set" && key !== undefined && value !== undefined && !extra.length) {
    const bytes = Buffer.from(operandToJson(value));
    return (store) => store.setRaw(key, bytes, { ttl }).then(() => DONE);
  }
  if (value === undefined) {
    if (action === "list") return (store) => printKeys(store, key);
    if (action === "get" && key !== undefined) return (store) => printValue(store, key);
    if (action === "delete" && key !== undefined) return (store) => store.delete(key).then(() => DONE);
  }
  // No operand is quoted, since a misplaced URL may hold a password.
  throw new UsageError("expected a URL and then get KEY, set KEY VALUE, delete KEY or list [PREFIX]");
}

export const storeCommand = defineCommand({
  operands: "<url> <action>",
  summary: "Use a store: get KEY, set KEY VALUE, delete KEY or list [PREFIX]",
  flags: { ttl: { value: "DURATION", description: "For set: how long the entry lives, such as 10m" } },
  run({ positionals: [url = "", ...operands], flags }) {
    return withStore(url, actionOf(operands, flags.ttl.at(-1) as Duration | undefined));
  },
});
