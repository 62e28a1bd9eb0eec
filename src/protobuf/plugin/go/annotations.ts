// protoc-gen-dynamo's annotations, read through the user's own copy of its dynamo.proto.
import {
  type DescExtension,
  type DescField,
  type DescFile,
  type DescMessage,
  getOption,
  hasOption,
  type Message,
} from "@bufbuild/protobuf";
import { isReflectMessage, nestedTypes, reflect, type ReflectMessage } from "@bufbuild/protobuf/reflect";
import { ProtoError } from "../errors.js";

/** `keys` lists pairs of keys, as pquerna's does. `named` names each attribute, as morgabra's fork does. */
export type Dialect = "keys" | "named";

export interface KeyPair {
  pkFields: string[];
  skFields: string[];
  skConst?: string;
  shard?: { enabled: boolean; shardCount: number };
}

export interface NamedKey {
  name: string;
  fields: string[];
  prefix: string;
  separator: string;
  const?: string;
}

export interface MessageAnnotation {
  disabled?: boolean;
  key?: KeyPair[];
  partition?: NamedKey;
  sort?: NamedKey;
  compoundField?: NamedKey[];
}

export interface FieldAnnotation {
  expose?: boolean;
  name?: string;
  type?: Partial<Record<"set" | "unixSecond" | "unixMilli" | "unixNano", boolean>>;
}

const under = (parent: string, names: string[]): string[] => [
  parent,
  ...names.map((name) => `${parent}.${name}`),
];

const NAMED_KEY = ["name", "fields", "prefix", "separator", "const"];
const UNDERSTOOD = {
  msg: [
    "disabled",
    ...under("key", ["pk_fields", "sk_fields", "sk_const", ...under("shard", ["enabled", "shard_count"])]),
    ...["partition", "sort", "compound_field"].flatMap((name) => under(name, NAMED_KEY)),
  ],
  field: ["expose", "name", ...under("type", ["set", "unix_second", "unix_milli", "unix_nano"])],
};

export function definesAnnotations(file: DescFile): boolean {
  return /^dynamo(\.|$)/.test(file.proto.package) && file.extensions.length > 0;
}

const isOption = (extension: DescExtension, desc: DescMessage | DescField): boolean =>
  extension.extendee.typeName === `google.protobuf.${desc.kind === "message" ? "Message" : "Field"}Options`;

const isGoOption = ({ typeName, message }: DescExtension): boolean =>
  !!message && /^dynamo(\.v1)?\.(msg|field)$/.test(typeName);

/** The paths of the fields that are set, such as `key.shard.enabled`. */
function pathsSetIn(message: ReflectMessage): string[] {
  return message.fields
    .filter((field) => message.isSet(field))
    .flatMap((field) => {
      const values = field.fieldKind === "list" ? [...message.get(field)] : [message.get(field)];
      return under(field.name, values.filter((value) => isReflectMessage(value)).flatMap(pathsSetIn));
    });
}

function withImports(file: DescFile): Set<DescFile> {
  // The loop also visits what it adds.
  const files = new Set([file]);
  for (const { dependencies } of files) dependencies.forEach((dependency) => files.add(dependency));
  return files;
}

export const messagesIn = (file: DescFile): DescMessage[] =>
  [...nestedTypes(file)].filter((type) => type.kind === "message");

export class GoAnnotations {
  readonly #extensions: readonly DescExtension[];

  constructor(files: readonly DescFile[]) {
    this.#extensions = files.filter(definesAnnotations).flatMap((file) => file.extensions);
  }

  areUsedIn(file: DescFile): boolean {
    const annotated = messagesIn(file).flatMap((message) => [message, ...message.fields]);
    return annotated.some((desc) => this.#usedOn(desc).some(isGoOption));
  }

  /** By the dynamo.proto that the message's file imports. A file that imports none goes by the others in the run. */
  dialectOf(message: DescMessage): Dialect {
    const options = this.#extensions.filter((extension) => isGoOption(extension) && extension.name === "msg");
    const imported = withImports(message.file);
    const option = options.find(({ file }) => imported.has(file)) ?? options[0];
    const names = option?.message!.fields.map(({ name }) => name) ?? [];
    if (!names.includes("partition")) return "keys";
    // The versions between the fork and `key` added fields here, and changed `typ` as they went.
    const added = names.find((name) => name === "key" || !UNDERSTOOD.msg.includes(name));
    if (added === undefined) return "named";
    const problem = `${option!.file.proto.name} has both partition and ${added}, and the layout of that version is not known`;
    throw new ProtoError(message, undefined, problem);
  }

  ofMessage(message: DescMessage): MessageAnnotation {
    return this.#read(message, "msg");
  }

  ofField(field: DescField): FieldAnnotation {
    return this.#read(field, "field");
  }

  /** Two copies of dynamo.proto use the same numbers, so only one that the file imports counts. */
  #usedOn(desc: DescMessage | DescField): DescExtension[] {
    const used = this.#extensions.filter(
      (extension) => isOption(extension, desc) && hasOption(desc, extension),
    );
    if (used.length < 2) return used;
    const imported = withImports(desc.kind === "message" ? desc.file : desc.parent.file);
    return used.filter(({ file }) => imported.has(file));
  }

  #read(desc: DescMessage | DescField, name: keyof typeof UNDERSTOOD): object {
    const refuse = (annotation: string): never => {
      const problem = `${annotation} is not understood under layout=go`;
      throw desc.kind === "message"
        ? new ProtoError(desc, undefined, problem)
        : new ProtoError(desc.parent, desc.name, problem);
    };
    const used = this.#usedOn(desc);
    const other = used.find((extension) => !isGoOption(extension) || extension.name !== name);
    if (other) refuse(`(${other.typeName})`);
    const [extension] = used;
    if (!extension) return {};
    const value = getOption(desc, extension) as Message;
    const unknown = pathsSetIn(reflect(extension.message!, value)).find(
      (path) => !UNDERSTOOD[name].includes(path),
    );
    return unknown === undefined ? value : refuse(`(${extension.typeName}).${unknown}`);
  }
}
