import { ts } from "ts-morph";
import { declareSchema, MAX_CHECKED_PLACEHOLDERS, MAX_PLACEHOLDERS, planOf } from "../../core/internal.js";
import type { Codebase } from "../source/codebase.js";
import { isAssignment, nameOf, withWrappers } from "../source/syntax.js";
import { NO_DEFAULTS, readDefaults } from "./defaults.js";
import { attempt, chainFrom, isLibraryCall, libraryName } from "./library.js";
import type { FoundDeclaration } from "./model.js";
import { readOptions, ttlAfter } from "./options.js";
import { readString } from "./typed-constants.js";
import { fieldNamesOf } from "./value-source.js";

/** Whether a call of `schema` is the first of two: `schema<User>()` or `schema(User)`. */
function awaitsTemplate(codebase: Codebase, call: ts.CallExpression): boolean {
  const [subject] = call.arguments;
  const whole = withWrappers(call);
  if (!subject || (ts.isCallExpression(whole.parent) && whole.parent.expression === whole)) return true;
  const value = codebase.valueOf(subject);
  return !!value && ts.isClassLike(value);
}

function formOf(
  codebase: Codebase,
  call: ts.CallExpression,
): { limit: number; subject?: ts.Node | undefined } | undefined {
  const name = libraryName(codebase, call.expression);
  if (name === "dynamicSchema") return { limit: MAX_PLACEHOLDERS };
  if (name === "schema")
    return awaitsTemplate(codebase, call) ? undefined : { limit: MAX_CHECKED_PLACEHOLDERS };
  const first = codebase.valueOf(call.expression);
  return isLibraryCall(codebase, first, "schema")
    ? { limit: MAX_CHECKED_PLACEHOLDERS, subject: first.arguments[0] ?? first.typeArguments?.[0] }
    : undefined;
}

function assignedName(target: ts.Node): string | undefined {
  return ts.isIdentifier(target) ? target.text : nameOf(target);
}

/** The name of the variable, property or function that holds an expression. */
function holderName(codebase: Codebase, expression: ts.Node): string {
  for (let node = expression.parent; !ts.isSourceFile(node); node = node.parent) {
    if (ts.isExportAssignment(node)) return "default";
    if (ts.isPropertyAccessExpression(node)) continue;
    const name = isAssignment(node) ? assignedName(node.left) : codebase.memberName(node);
    if (name !== undefined) return name;
  }
  return "(anonymous)";
}

/** The schema that a call declares, if it is one that does. */
export function readDeclaration(codebase: Codebase, call: ts.CallExpression): FoundDeclaration | undefined {
  const [templateNode, optionsNode] = call.arguments;
  const form = templateNode && formOf(codebase, call);
  if (!form) return undefined;

  const template = readString(codebase, templateNode);
  const { values, unknownOption, ttlMs, defaultsNode } = readOptions(codebase, optionsNode, template ?? "");
  const declare = (options: object) =>
    template === undefined
      ? {}
      : attempt(() => planOf(declareSchema(template, options, { limit: form.limit })));
  const { value: plain, error: templateError } = declare(values);
  const fields = defaultsNode && fieldNamesOf(codebase, { call, subject: form.subject });
  const defaults = plain && defaultsNode ? readDefaults(codebase, defaultsNode, plain, fields) : NO_DEFAULTS;
  const { value: layout, error } =
    defaults.checkable === undefined
      ? { value: plain, error: templateError }
      : declare({ ...values, fields, defaults: defaults.checkable });
  return {
    name: holderName(codebase, call),
    call,
    templateNode,
    subject: form.subject,
    layout,
    defaults,
    unknownOption: template === undefined ? undefined : unknownOption,
    // Where the options are not constant, report only an error that even `escape: false` would not avoid.
    error: error && unknownOption ? declare({ ...values, escape: false }).error : error,
    ttlMs: chainFrom(call).derivations.reduce(
      (ttl, derivation) => ttlAfter(codebase, ttl, derivation),
      ttlMs,
    ),
  };
}
