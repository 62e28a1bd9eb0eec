import type { DescField, DescMessage } from "@bufbuild/protobuf";
import type { GeneratedFile, Printable } from "@bufbuild/protoplugin";
import type { NamedOutput, OutputPlan } from "./output-plan.js";

const RUNTIME = "keyschema/protobuf";
export const PURE = "/*@__PURE__*/ ";

type Member = "marshal" | "unmarshal" | "entity";

const SUMMARIES = {
  keys: "The key schemas of the message.",
  marshal: "Writes the message as a DynamoDB item.",
  unmarshal: "Reads the message from a DynamoDB item.",
  entity: "The message as an entity, ready for `.on(table)`.",
};

function membersOf({ keys }: OutputPlan): Member[] {
  return keys.length > 0 ? ["marshal", "unmarshal", "entity"] : ["marshal", "unmarshal"];
}

export function printDoc(f: GeneratedFile, { message }: NamedOutput, member: keyof typeof SUMMARIES): void {
  const deprecated = message.deprecated ? "\n@deprecated" : "";
  f.print(f.jsDoc(`${SUMMARIES[member]}\n@generated from message ${message.typeName}${deprecated}`));
}

function objectLiteral(entries: [string, string | boolean][]): string {
  return `{ ${entries.map(([name, value]) => `${name}: ${JSON.stringify(value)}`).join(", ")} }`;
}

function printMapping(f: GeneratedFile, { message, names, keys, settings }: OutputPlan): void {
  const call = [
    `const ${names.mapping} = `,
    PURE,
    f.import("itemMapping", RUNTIME),
    "(",
    f.importSchema(message),
  ];
  if (keys.length === 0 && settings.size === 0) return f.print(call, ", {});");

  f.print(call, ", {");
  if (keys.length > 0) {
    f.print(`  keys: ${names.keys},`);
    f.print(`  keyAttributes: ${objectLiteral(keys.map(({ role, attribute }) => [role, attribute]))},`);
  }
  if (settings.size > 0) {
    f.print("  fields: {");
    for (const [field, setting] of settings) {
      f.print("    ", f.string(field), `: ${objectLiteral(Object.entries(setting))},`);
    }
    f.print("  },");
  }
  f.print("});");
}

/** The TypeScript or JavaScript for one message. */
export function printCode(
  f: GeneratedFile,
  plan: OutputPlan,
  { typed, escape }: { typed: boolean; escape: boolean },
): void {
  const { message, names, keys } = plan;
  if (keys.length > 0) {
    const declarer: Printable = [
      f.import("schema", "keyschema"),
      typed ? ["<", f.importShape(message), ">()"] : [],
    ];
    printDoc(f, plan, "keys");
    f.print(f.export("const", names.keys), " = {");
    for (const { role, template } of keys) {
      f.print(`  ${role}: `, declarer, "(", f.string(template), escape ? "" : ", { escape: false }", "),");
    }
    f.print("};");
    f.print();
  }
  printMapping(f, plan);
  for (const member of membersOf(plan)) {
    f.print();
    printDoc(f, plan, member);
    f.print(f.export("const", names[member]), ` = ${names.mapping}.${member};`);
  }
}

export function keySchemaType(
  f: GeneratedFile,
  message: DescMessage,
  template: string,
  fields: readonly DescField[],
): Printable {
  const values = fields.map(({ localName }) => [
    ` ${localName}: `,
    f.importShape(message),
    "[",
    f.string(localName),
    "] & {};",
  ]);
  const keySchema = f.import("KeySchema", "keyschema", true);
  return [keySchema, "<", f.string(template), ", {", values, " }, undefined, undefined>"];
}

/** The types that the compiler infers for the TypeScript of `printCode`. */
export function printDeclarations(f: GeneratedFile, plan: OutputPlan): void {
  const { message, names, keys } = plan;
  if (keys.length > 0) {
    printDoc(f, plan, "keys");
    f.print(f.export("declare const", names.keys), ": {");
    for (const { role, template, fields } of keys) {
      f.print(`  ${role}: `, keySchemaType(f, message, template, fields), ";");
    }
    f.print("};");
    f.print();
  }
  const keysType = keys.length > 0 ? `, typeof ${names.keys}` : "";
  const mapping: Printable = [
    "ReturnType<typeof ",
    f.import("itemMapping", RUNTIME, true),
    "<typeof ",
    f.importSchema(message, true),
    keysType,
    ">>",
  ];
  for (const [index, member] of membersOf(plan).entries()) {
    if (index > 0) f.print();
    printDoc(f, plan, member);
    f.print(f.export("declare const", names[member]), ": ", mapping, `["${member}"];`);
  }
}
