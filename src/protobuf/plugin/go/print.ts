import { ScalarType } from "@bufbuild/protobuf";
import type { GeneratedFile, Printable } from "@bufbuild/protoplugin";
import type { KeyAttributes } from "../../runtime/go/types.js";
import { keySchemaType, printDoc, PURE } from "../print.js";
import type { GoKey } from "./keys.js";
import type { GoPlan } from "./output-plan.js";

const RUNTIME = "keyschema/protobuf/go";

const isIdentifier = (name: string): boolean => /^[A-Za-z_]\w*$/.test(name);
const property = (name: string): string => (isIdentifier(name) ? name : JSON.stringify(name));

/** Text, numbers, booleans and objects of them, as a value or as a type. */
function literal(value: unknown): string {
  if (typeof value !== "object") return JSON.stringify(value);
  const members = Object.entries(value!).map(([name, member]) => `${property(name)}: ${literal(member)}`);
  return `{ ${members.join(", ")} }`;
}

const schemasOf = ({ keys }: GoPlan): GoKey[] => keys.filter(({ template }) => template);

/** A sharded `pk` is not called that, since what its schema builds is no item's key. */
const schemaName = ({ layout }: GoPlan, { attribute }: GoKey): string =>
  layout.shards && attribute === "pk" ? "pkWithoutShard" : attribute;

const membersOf = ({ layout }: GoPlan): ("marshal" | "unmarshal" | "entity")[] =>
  layout.primary ? ["marshal", "unmarshal", "entity"] : ["marshal", "unmarshal"];

function typeArguments(f: GeneratedFile, { message, keys, layout }: GoPlan, typeOnly: boolean): Printable {
  const schema: Printable = ["typeof ", f.importSchema(message, typeOnly)];
  if (!layout.primary) return ["<", schema, ">"];
  const templateOf = (name: string): string => keys.find(({ attribute }) => attribute === name)!.template;
  const templates = ({ pk, sk }: KeyAttributes): KeyAttributes => ({
    pk: templateOf(pk),
    ...(sk !== undefined && { sk: templateOf(sk) }),
  });
  const indexes = Object.entries(layout.indexes ?? {}).map(([name, key]) => [name, templates(key)] as const);
  const entityKeys = {
    ...templates(layout.primary),
    ...(layout.indexes && { indexes: Object.fromEntries(indexes) }),
  };
  return ["<", schema, ", ", literal(entityKeys), ">"];
}

function printSchemas(f: GeneratedFile, plan: GoPlan, typed: boolean): void {
  const declarer: Printable = [
    f.import("schema", "keyschema"),
    typed ? ["<", f.importShape(plan.message), ">()"] : [],
  ];
  printDoc(f, plan, "keys");
  f.print(f.export("const", plan.names.keys), " = {");
  for (const key of schemasOf(plan)) {
    const hasFloat = key.fields.some(
      ({ scalar }) => scalar === ScalarType.FLOAT || scalar === ScalarType.DOUBLE,
    );
    const kinds: Printable = hasFloat ? [", kinds: { number: ", f.import("goFloat", RUNTIME), " }"] : [];
    const call: Printable = [declarer, "(", f.string(key.template), ", { escape: false", kinds, " })"];
    f.print(`  ${property(schemaName(plan, key))}: `, call, ",");
  }
  f.print("};");
  f.print();
}

/** The TypeScript or JavaScript for one message. */
export function printGoCode(f: GeneratedFile, plan: GoPlan, typed: boolean): void {
  const { message, names, keys, layout } = plan;
  if (keys.length > 0) printSchemas(f, plan, typed);
  const callee: Printable = [f.import("goMapping", RUNTIME), typed ? typeArguments(f, plan, false) : []];
  f.print(`const ${names.mapping} = `, PURE, callee, "(", f.importSchema(message), ", {");
  if (keys.length > 0) {
    f.print("  keys: {");
    for (const key of keys) {
      const name = schemaName(plan, key);
      const schema = names.keys + (isIdentifier(name) ? `.${name}` : `[${JSON.stringify(name)}]`);
      f.print(`    ${property(key.attribute)}: ${key.template ? schema : '""'},`);
    }
    f.print("  },");
  }
  for (const [name, value] of Object.entries(layout)) f.print(`  ${name}: ${literal(value)},`);
  f.print("});");
  for (const member of membersOf(plan)) {
    f.print();
    printDoc(f, plan, member);
    f.print(f.export("const", names[member]), ` = ${names.mapping}.${member};`);
  }
}

/** The types that the compiler infers for the TypeScript of `printGoCode`. */
export function printGoDeclarations(f: GeneratedFile, plan: GoPlan): void {
  const { message, names, keys } = plan;
  if (keys.length > 0) {
    printDoc(f, plan, "keys");
    f.print(f.export("declare const", names.keys), ": {");
    for (const key of schemasOf(plan))
      f.print(
        `  ${property(schemaName(plan, key))}: `,
        keySchemaType(f, message, key.template, key.fields),
        ";",
      );
    f.print("};");
    f.print();
  }
  const mapping: Printable = [
    "ReturnType<typeof ",
    f.import("goMapping", RUNTIME, true),
    typeArguments(f, plan, true),
    ">",
  ];
  for (const [index, member] of membersOf(plan).entries()) {
    if (index > 0) f.print();
    printDoc(f, plan, member);
    f.print(f.export("declare const", names[member]), ": ", mapping, `["${member}"];`);
  }
}
