import { UnknownOutcome } from "../../clients/aws/writes.js";
import { conditionFailed, outcomeUnknown, TableError } from "../errors.js";

// DynamoDB tells its refusals apart only by their text, which may quote a value and so stays in `cause`.
const REFUSALS: readonly (readonly [RegExp, TableError["code"], string])[] = [
  [/Item size (to update )?has exceeded/, "too_large", "the item would be larger than 400 KB"],
  [
    /Expression size has exceeded|too many operators/,
    "too_large",
    "the condition or update has too many parts",
  ],
  [/(hashkey|range keys) has exceeded|Size limit exceeded/, "too_large", "a key is too long"],
  [/Nesting Levels have exceeded/i, "invalid_item", "the item would be nested too deeply"],
  [
    /incorrect data type|Type mismatch for attribute/,
    "invalid_item",
    "a stored attribute's type does not fit the update",
  ],
  [
    /Number (over|under)flow|38 significant digits/,
    "invalid_item",
    "a number would be out of DynamoDB's range",
  ],
  [
    /Incorrect operand type|BETWEEN operator requires/,
    "invalid_item",
    "an operand does not fit its operator",
  ],
  [/provided starting key/, "invalid_cursor", "the cursor does not fit the query"],
  [
    /does not have the specified index/,
    "backend_failed",
    "the table has no such index: check the indexes option",
  ],
  [
    /does not match (the )?schema|Missing the key|missed key schema element|Type mismatch for (Index )?key|key condition not supported/i,
    "backend_failed",
    "the table has other key attributes: check the pk, sk and indexes options, and that the keys are strings",
  ],
];

/** Throws what an error of the SDK means. One that is not about the request is left to the entity. */
export function rethrow(cause: unknown, table: string): never {
  if (cause instanceof UnknownOutcome) outcomeUnknown(cause.cause);
  const { name, message = "" } = Object(cause) as Partial<Error>;
  if (name === "ConditionalCheckFailedException") conditionFailed({ cause });
  if (name === "ResourceNotFoundException")
    throw new TableError("backend_failed", `the table "${table}" does not exist, or is not active yet`, {
      cause,
    });
  if (name !== "ValidationException") throw cause;
  const [, code = "backend_failed", meaning = "DynamoDB refused the request"] =
    REFUSALS.find(([pattern]) => pattern.test(message)) ?? [];
  throw new TableError(code, meaning, { cause });
}
