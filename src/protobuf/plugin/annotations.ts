import { type DescField, type DescFile, type DescMessage, getOption, hasOption } from "@bufbuild/protobuf";

export interface KeyAnnotation {
  name: string;
  prefix: string;
  fields: string[];
}

interface MessageAnnotations {
  disabled: boolean;
  primary: KeyAnnotation;
  sort: KeyAnnotation;
}

interface FieldAnnotations {
  skip: boolean;
  name: string;
  type: Record<string, unknown>;
}

export function declaresAnnotations(file: DescFile): boolean {
  return file.proto.package === "dynamo" && file.extensions.some(({ name }) => name === "primary");
}

export interface Annotations {
  ofMessage<Name extends keyof MessageAnnotations>(
    message: DescMessage,
    name: Name,
  ): MessageAnnotations[Name] | undefined;
  ofField<Name extends keyof FieldAnnotations>(
    field: DescField,
    name: Name,
  ): FieldAnnotations[Name] | undefined;
}

/** The extensions come from the request, so the plugin needs no generated copy of dynamo.proto. */
export function annotationsIn(files: readonly DescFile[]): Annotations {
  const extensions = files.find(declaresAnnotations)?.extensions ?? [];
  function read<Value>(desc: DescMessage | DescField, name: string): Value | undefined {
    const extension = extensions.find((candidate) => candidate.name === name);
    return extension && hasOption(desc, extension) ? (getOption(desc, extension) as Value) : undefined;
  }
  return { ofMessage: read, ofField: read };
}
