import {
  create,
  type DescField,
  type DescMessage,
  fromJson,
  type Message,
  ScalarType,
} from "@bufbuild/protobuf";
import { reflect } from "@bufbuild/protobuf/reflect";

/** The same message for the same seed, with each type's extremes among its values. */
export function randomMessage<Desc extends DescMessage>(
  root: Desc,
  seed: number,
): ReturnType<typeof create<Desc>> {
  let state = seed;
  const random = (): number => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  const below = (limit: number): number => Math.floor(random() * limit);
  const pick = <T>(...values: T[]): T => values[below(values.length)]!;

  function scalar(type: ScalarType): unknown {
    const name = ScalarType[type];
    if (name === "STRING") return pick("", "a:b", "é😀", "constructor", `s${below(1000)}`);
    if (name === "BYTES") return Uint8Array.from({ length: below(4) }, () => below(256));
    if (name === "BOOL") return pick(true, false);
    if (name === "DOUBLE") return (random() - 0.5) * 10 ** (below(200) - 100);
    if (name === "FLOAT") return Math.fround((random() - 0.5) * 10 ** (below(70) - 35));
    const bits = Number(name.slice(-2));
    const half = 1n << BigInt(bits - 1);
    const raw = pick(0n, -1n, half, half - 1n, BigInt(below(2 ** 32)) * 4294967291n);
    const value = /^[UF]/.test(name) ? BigInt.asUintN(bits, raw) : BigInt.asIntN(bits, raw);
    return bits === 32 ? Number(value) : value;
  }

  function element(field: DescField, depth: number): unknown {
    if (field.message) return reflect(field.message, message(field.message, depth + 1));
    return field.scalar ? scalar(field.scalar) : pick(0, 1, 99, -5);
  }

  function message(desc: DescMessage, depth: number): Message {
    const json = pick<null | string | number | boolean>(null, "", false, below(100) / 8);
    const nanos = pick(0, 5e8, below(1e9));
    const sign = pick(1, -1);
    switch (desc.name) {
      case "Timestamp":
        return create(desc, { seconds: BigInt(below(315e9) - 62e9), nanos });
      case "Duration":
        return create(desc, { seconds: BigInt(sign * below(1e9)), nanos: sign * nanos || 0 });
      case "Struct":
        return fromJson(desc, { a: json, b: { c: [json] } });
      case "Value":
        return fromJson(desc, pick<typeof json | { a: typeof json }>(json, { a: json }));
      case "ListValue":
        return fromJson(desc, [json, []]);
    }
    const result = reflect(desc);
    for (const field of desc.fields) {
      if (random() < 0.4 || (field.message === root && depth > 1)) continue;
      if (field.fieldKind === "list")
        for (let n = below(3); n--;) result.get(field).add(element(field, depth));
      else if (field.fieldKind === "map")
        result
          .get(field)
          .set(
            field.mapKey === ScalarType.STRING ? scalar(field.mapKey) || "k" : scalar(field.mapKey),
            element(field, depth),
          );
      else result.set(field, element(field, depth));
    }
    return result.message;
  }

  return message(root, 0) as ReturnType<typeof create<Desc>>;
}
