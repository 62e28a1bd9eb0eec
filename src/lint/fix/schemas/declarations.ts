import { ts } from "ts-morph";
import type { Layout } from "../../../core/internal.js";
import { libraryName } from "../../schemas/library.js";
import type { CodeFile } from "../../source/code-file.js";
import { exportsOf } from "../../source/exports.js";
import { declaredBy } from "../../source/scopes.js";
import { nameOf, unwrap } from "../../source/syntax.js";
import { type Edit, insertion } from "../edits.js";
import type { CentralModule } from "../modules/central.js";
import { importEdits, importStatement, insertAtTop } from "../modules/imports.js";
import type { Workspace } from "../modules/workspace.js";
import { isTypeScript, quoted, type Style } from "../style.js";

export interface NewSchema {
  readonly name: string;
  readonly layout: Layout;
  /** Another module that declares the same template, and that this one cannot import. */
  readonly twin: string | undefined;
}

interface Writing {
  readonly style: Style;
  /** What `schema` is called in the module. */
  readonly declare: string;
  /** Whether each export needs its type written out, as under `isolatedDeclarations`. */
  readonly isAnnotated: boolean;
}

/** Such a template matches most keys of as many parts. */
const hasNoWord = ({ head, slots }: Layout): boolean =>
  !/[\p{L}\p{N}]/u.test(head + slots.map(({ after }) => after).join(""));

/** Those with no word go last, since the `overlap` rule reports a pair at its second schema. */
function compareSchemas({ layout: a }: NewSchema, { layout: b }: NewSchema): number {
  return +hasNoWord(a) - +hasNoWord(b) || +!a.head - +!b.head || (a.template < b.template ? -1 : 1);
}

function commentsFor({ layout, twin }: NewSchema): string[] {
  return [
    ...(twin ? [`// keyschema-ignore duplicate -- also declared in ${JSON.stringify(twin)}`] : []),
    ...(hasNoWord(layout) ? ["// keyschema-ignore overlap -- only its values tell it from other keys"] : []),
  ];
}

function annotationOf({ template, slots }: Layout, style: Style): string {
  const typeOf = (kind: string | undefined): string =>
    kind
      ?.split("|")
      .map((word) => quoted(word, style))
      .join(" | ") ?? "string | number";
  const fields = slots.map(({ name, kind }) => `${name}: ${typeOf(kind)}`).join("; ");
  return `: import(${quoted("keyschema", style)}).KeySchema<${quoted(template, style)}, { ${fields} }>`;
}

/** `start` is what stands before each name, such as `export const `. */
function linesFor(
  schemas: readonly NewSchema[],
  start: string,
  { style, declare, isAnnotated }: Writing,
): string[] {
  return schemas.toSorted(compareSchemas).flatMap((schema) => {
    const { name, layout } = schema;
    const call = `${declare}(${quoted(layout.template, style)}${layout.escape ? "" : ", { escape: false }"})`;
    const annotation = isAnnotated ? annotationOf(layout, style) : "";
    return [...commentsFor(schema), `${start}${name}${annotation} = ${call}${style.semicolon}`];
  });
}

/** The name under which a module already has `schema`. At its top, only an `import` has given it a value. */
function importedName({ codebase }: Workspace, { ast }: CodeFile, isAtTop: boolean): string | undefined {
  const binding = ast.statements
    .flatMap(declaredBy)
    .filter((each) => (ts.isImportSpecifier(each) ? !ts.isTypeOnlyImportDeclaration(each) : !isAtTop))
    .find((each) => libraryName(codebase, each) === "schema");
  return binding && nameOf(binding);
}

/** `schema`, unless the module has another use for that name. */
function freeName(words: ReadonlySet<string> | undefined): string {
  let name = words?.has("schema") ? "keySchema" : "schema";
  while (words?.has(name)) name = `_${name}`;
  return name;
}

function appended({ text }: CodeFile, lines: readonly string[], { lineEnd }: Style): Edit {
  const gap = text.trim() && !/[\r\n]$/.test(text) ? lineEnd : "";
  return insertion(text.length, gap + lineEnd + lines.join(lineEnd) + lineEnd);
}

/**
 * The edits that add schemas to a module, or that write a new one in `style`. If the module uses them itself,
 * they go at its top, so that they exist before any of its code runs.
 */
export function declarationEdits(
  workspace: Workspace,
  { path, file, syntax }: CentralModule,
  schemas: readonly NewSchema[],
  { style: given, usesThem }: { style: Style; usesThem: boolean },
): Edit[] {
  const style = file?.text.trim() ? workspace.styleOf(file) : { ...given, isTypeScript: isTypeScript(path) };
  const whole = file && exportsOf(file.ast).whole;
  const goesAtTop = usesThem || !!whole;
  const imported = file && importedName(workspace, file, goesAtTop);
  const declare = imported ?? freeName(file && workspace.wordsIn(file));
  const library = { specifier: "keyschema", names: new Map([["schema", declare]]) };
  const isAnnotated = style.isTypeScript && !!workspace.optionsOf(path).isolatedDeclarations;
  const writing = { style, declare, isAnnotated };
  const exported = syntax === "commonjs" ? "exports." : "export const ";

  if (!file || file.ast.statements.length === 0) {
    const lines = [importStatement(library, syntax, style), "", ...linesFor(schemas, exported, writing), ""];
    const text = file?.text ?? "";
    return [insertion(text.length, (text.trim() ? style.lineEnd : "") + lines.join(style.lineEnd))];
  }
  const edits = imported ? [] : importEdits(workspace, file, [library]);
  if (!goesAtTop) return [...edits, appended(file, linesFor(schemas, exported, writing), style)];
  if (syntax !== "commonjs") {
    return [...edits, insertAtTop(file.ast, ["", ...linesFor(schemas, exported, writing)], style)];
  }
  edits.push(insertAtTop(file.ast, ["", ...linesFor(schemas, "const ", writing)], style));
  const names = schemas.map(({ name }) => name);
  if (!whole) {
    return [
      ...edits,
      appended(
        file,
        names.map((name) => `exports.${name} = ${name}${style.semicolon}`),
        style,
      ),
    ];
  }
  const { properties } = unwrap(whole) as ts.ObjectLiteralExpression;
  const last = properties.at(-1);
  return [
    ...edits,
    last ? insertion(last.end, `, ${names.join(", ")}`) : insertion(properties.pos, ` ${names.join(", ")} `),
  ];
}
