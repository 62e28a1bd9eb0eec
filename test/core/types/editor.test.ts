// What an editor shows, asked of the language service. A `¦` in a source marks the cursor.
import { fileURLToPath } from "node:url";
import latest from "typescript";
import oldest from "typescript-5.9";
import { describe, expect, test } from "vitest";

const preamble = `
import { dynamicSchema, format, keyField, keyspace, schema, type KeyField } from "keyschema";
import { hash } from "keyschema/hash";
import { entity, memoryTable } from "keyschema/table";
interface User {
  /** The primary key. */
  userId: number;
  name?: string;
  email: string;
}
interface Post { id: number; author: { id: number; nick: string }; at: Date; render(): string }
class Product { @keyField("sku") id!: KeyField<number, "sku"> }
const userKey = schema<User>()("user:<user_id>:<name>");
const notes = entity<{ id: number; tag: string }>()({ pk: "n#<id>", indexes: { byTag: { pk: "<tag>" } } }).on(memoryTable());
`;

const each = (before: string, names: string[], after = ">") => names.map((name) => before + name + after);
const fields = ["userId", "name", "email"];
const units = ["ms", "s", "m", "h", "d", "w"];
const numeric = ["int", "number", "sortable", "pad(6)", "raw"];

// prettier-ignore
const completions: [source: string, offered: string[]][] = [
  [`schema<User>()("user:<¦")`, each("user:<", fields)],
  [`schema<User>()("user:<¦", { ttl: "1m" })`, each("user:<", fields)],
  [`schema<User>()("user:<¦>")`, each("user:<", fields)],
  [`schema<User>()("user:<us¦")`, ["user:<userId>"]],
  [`schema<User>()("user:<name¦")`, ["user:<name>"]],
  [`schema<User>()("user:<user_id:int>:<e¦>:<name>")`, ["user:<user_id:int>:<email>:<name>"]],
  [`schema<User>()("user:<¦:<name>")`, each("user:<", fields, ">:<name>")],
  [`schema<User>()("{user:<¦}:cart")`, each("{user:<", fields, ">}:cart")],
  [`schema<User>()("user:{¦")`, each("user:{", fields, "}")],
  [`schema<Post>()("post:<¦")`, [...each("post:<", ["id", "author", "at"]), "post:<author."]],
  [`schema<Post>()("post:<author.¦")`, each("post:<author.", ["id", "nick"])],
  [`schema(Product)("p:<¦")`, each("p:<", ["id", "sku"])],
  [`entity<User>()({ pk: "user#<¦" })`, each("user#<", fields)],

  [`schema<User>()("user:<userId:¦")`, each("user:<userId:", numeric)],
  [`schema<User>()("user:<email:¦>:x")`, each("user:<email:", ["lower", "uuid", "raw"], ">:x")],
  [`schema<Post>()("post:<at:da¦")`, each("post:<at:", ["date", "datetime"])],
  [`schema<number>()("id:<id:¦")`, each("id:<id:", numeric)],
  [`schema("a:<b:¦")`, each("a:<b:", [...numeric, "bigint", "bool", "lower", "uuid", "date", "datetime"])],
  [`schema("a:<b:h¦", { kinds: { hash } })`, ["a:<b:hash>"]],

  [`schema("a", { ttl: "10¦" })`, each("10", units, "")],
  [`schema<User>()("a", { ttl: "¦" })`, each("1", units, "")],
  [`dynamicSchema("a", { ttl: "1.5¦" })`, each("1.5", units, "")],
  [`userKey.withTtl("5¦")`, each("5", units, "")],

  [`schema<User>()("user:<id>", { fields: { id: "¦" } })`, fields],
  [`schema<User>()("user:<id>:<nick>", { fields: { ¦ } })`, ["id", "nick"]],
  [`schema<User>()("user:<user_id>:<name>", { defaults: { ¦ } })`, ["userId", "name"]],
  [`userKey.prefix({ ¦ })`, ["userId"]],
  [`userKey.glob({ ¦ })`, ["userId", "name"]],
  [`userKey.safeBuild({ ¦ })`, ["userId", "name"]],
  [`notes.index("¦")`, ["byTag"]],

  // Each of these is refused with a sentence, which is no completion.
  [`schema("¦")`, []],
  [`schema("a:<¦")`, []],
  [`schema<User>()("¦")`, []],
  [`schema<User>()("user:<zz¦>")`, []],
  [`schema<User>("¦")`, []],
  [`schema(Product, "¦")`, []],
  [`schema("a", { ttl: "soon¦" })`, []],
  [`schema<string>()("a:<b>").prefix("¦")`, []],
  [`format("%x¦")`, []],
  [`keyspace({ userKey }, { prefix: "<¦" })`, []],
  [`notes.update({ id: 1 }, { remove: ["¦"] })`, []],
  [`notes.update({ id: 1 }, { set: { id: "¦" } })`, []],
  [`notes.update({ id: 1 }, { append: { tag: "¦" } })`, []],
  [`notes.get({ id: 1 }); notes.put({ id: 1, tag: "" }, { if: { id: { beginsWith: "¦" } } })`, []],
];

/** Each has a use of `User.userId` at its cursor. */
const uses = [
  `userKey.build({ ¦userId: 1, name: "" })`,
  `userKey.safeBuild({ ¦userId: 1, name: "" })`,
  `userKey.partial({ ¦userId: 1 })`,
  `userKey.partial({ name: "" })({ ¦userId: 1 })`,
  `userKey.prefix({ ¦userId: 1 })`,
  `userKey.glob({ ¦userId: 1 })`,
  `userKey.range({ ¦userId: 1 })`,
  `schema<User>()("user:{user_id}").build({ ¦userId: 1 })`,
  `schema<User>()("user:<id>", { fields: { id: "userId" } }).build({ ¦userId: 1 })`,
  `schema<{ user?: User }>()("user:<user.user_id>").build({ user: { ¦userId: 1 } })`,
  `schema<User>()("user:<user_id>:<name>", { defaults: { name: "" } }).build({ ¦userId: 1 })`,
  `schema<User>()("user:<user_id>:<name>", { defaults: { userId: 1 } }).build({ ¦userId: 1, name: "" })`,
  `dynamicSchema<User>("").build({ ¦userId: 1 })`,
  `entity<User>()({ pk: "<user_id>" }).on(memoryTable()).get({ ¦userId: 1 })`,
];

const members = ["build", "safeBuild", "partial", "parse", "prefix", "glob", "range", "withTtl", "toFormat"];
const hovers = members.map((member) => `userKey.¦${member}`);

// All share one file, so that there is one program to check.
const marked = [...completions.map(([source]) => source), ...uses, ...hovers];
const cursors = new Map<string, number>();
let source = preamble;
for (const line of marked) {
  cursors.set(line, source.length + line.indexOf("¦"));
  source += `${line.replace("¦", "")};\n`;
}

// It is never written: inside the package, `keyschema` resolves to the package itself.
const file = fileURLToPath(new URL("edited.ts", import.meta.url)).replaceAll("\\", "/");
const readFile = (name: string) => (name === file ? source : latest.sys.readFile(name));

describe.each([
  ["5.9", oldest as unknown as typeof latest],
  ["6", latest],
])("TypeScript %s", (_, ts) => {
  const service = ts.createLanguageService({
    getCompilationSettings: () => ({
      module: ts.ModuleKind.NodeNext,
      lib: ["lib.es2022.d.ts"],
      types: [],
      strict: true,
    }),
    getScriptFileNames: () => [file],
    getScriptVersion: () => "1",
    getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(readFile(name) ?? ""),
    getCurrentDirectory: ts.sys.getCurrentDirectory,
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    fileExists: (name) => name === file || ts.sys.fileExists(name),
    readFile,
  });
  const declaration = source.indexOf("userId: number");

  test.each(completions)("%s offers %j", (line, offered) => {
    const entries = service.getCompletionsAtPosition(file, cursors.get(line)!, {})?.entries ?? [];
    // The empty string is listed where it is what was typed, or a default.
    expect(entries.flatMap(({ name }) => name || []).sort()).toEqual([...offered].sort());
  });

  test("renaming a field renames each use of it", () => {
    const renamed = service.findRenameLocations(file, declaration, false, false, {}) ?? [];
    const starts = renamed.map(({ textSpan }) => textSpan.start);
    expect(uses.filter((line) => !starts.includes(cursors.get(line)!))).toEqual([]);
  });

  test.each(uses)("%s leads to the field", (line) => {
    const definitions = service.getDefinitionAtPosition(file, cursors.get(line)!) ?? [];
    expect(definitions.map(({ textSpan }) => textSpan.start)).toContain(declaration);
  });

  // The editor shows no doc comment where the parameter is a union of several types with the field.
  test.each(uses.filter((line) => !/safeBuild|range/.test(line)))("%s shows its doc comment", (line) => {
    const info = service.getQuickInfoAtPosition(file, cursors.get(line)!);
    expect(ts.displayPartsToString(info?.documentation)).toBe("The primary key.");
  });

  test.each(hovers)("hovering over %s shows a short signature", (line) => {
    const info = service.getQuickInfoAtPosition(file, cursors.get(line)!);
    const signature = ts
      .displayPartsToString(info?.displayParts)
      .replace(/\s+/g, " ")
      .split(/>\.\w+: /)[1];
    expect(signature).toContain("=>");
    expect(signature).not.toMatch(/ \? |infer |\.\.\. \d+ more/);
    expect(signature!.length).toBeLessThan(320);
  });
});
