// Many tables keep an id only inside a key. Here such fields are read back from it.
import {
  bindFields,
  completeKey,
  type Fields,
  isSpellingOf,
  parseKey,
  pathsOf,
  type Plan,
  raw,
  readField,
  type Slot,
  type Step,
  writeValue,
} from "../../core/internal.js";
import { type Attribute, attributeOf, type Item } from "../items/attribute.js";
import type { Definition } from "./definition.js";

const NOTHING_HIDDEN: ReadonlySet<string> = new Set();

/** A value that does not suit a field is one guess fewer, and no error. */
function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** `attribute` with `leaf` at the path, or `undefined` if something other than a map is in the way. */
function withLeaf(attribute: Attribute | undefined, path: string[], leaf: Attribute): Attribute | undefined {
  const [name, ...rest] = path;
  if (name === undefined) return leaf;
  if (attribute && !("M" in attribute)) return undefined;
  const member = withLeaf(attributeOf(attribute?.M, name) as Attribute | undefined, rest, leaf);
  return member && { M: { ...attribute?.M, [name]: member } };
}

/** One placeholder, and where its field is stored. */
interface Place {
  readonly slot: Slot;
  readonly path: readonly Step[];
  readonly field: string;
  readonly attribute: string;
}

/** The fields of one key: the table's `pk` or `sk`, or an index's. */
export class KeyFields {
  readonly #definition: Definition;
  readonly #plan: Plan;
  readonly #keyAttribute: string;
  readonly #hidden: ReadonlySet<string>;
  readonly #places: readonly Place[];

  /** `hidden` are the key attributes that are no field. */
  constructor(definition: Definition, plan: Plan, keyAttribute: string, hidden: ReadonlySet<string>) {
    this.#definition = definition;
    this.#plan = plan;
    this.#hidden = hidden;
    this.#keyAttribute = keyAttribute;
    this.#places = plan.slots.flatMap((slot, index) => {
      const path = pathsOf(plan)[index]!;
      const field = definition.declaredFields?.find((name) => isSpellingOf(path[0]!, name)) ?? path[0]!.exact;
      const attribute = attempt(() => definition.codec.attributeName(field));
      return slot.first === index && attribute !== undefined ? [{ slot, path, field, attribute }] : [];
    });
  }

  /** The item with attributes for the fields that only this key holds. `given` is what the caller asked by. */
  complete(item: Item, given: Fields | undefined): Item {
    const plan = this.#plan;
    if (this.#places.every((place) => !place.path[1] && Object.hasOwn(item, place.attribute))) return item;
    const key = attributeOf(item, this.#keyAttribute)?.S;
    const missing = this.#places.filter((place) => !this.#isStored(item, place));
    const parsed = missing.length ? parseKey(plan, key) : undefined;
    if (!parsed) return item;

    // A placeholder with no kind is parsed as text, so the caller's value is the better one: it may be a number.
    for (const sources of given ? [[given, parsed], [parsed]] : [[parsed]]) {
      const completed = missing.reduce(
        (sofar, place) => this.#withField(sofar, place, parsed, sources),
        item,
      );
      if (plan.escape || this.#mayBuild(completed, key!)) return completed;
    }
    return item;
  }

  /** The attributes of `item` that hold this key's fields. */
  pick(item: Item): Item {
    const isPicked = (name: string): boolean =>
      this.#places.some(({ attribute, path }) => name === attribute || isSpellingOf(path[0]!, name));
    return Object.fromEntries(Object.entries(item).filter(([name]) => isPicked(name)));
  }

  /** Each slot's text, as the item's own fields give it. */
  texts(item: Item): (string | undefined)[] {
    const textsOf = (source: Item): (string | undefined)[] => {
      const fields = this.#decode(source);
      return bindFields(this.#plan, [], this.#definition.codec.keyValues?.(fields) ?? fields);
    };
    // A message that is kept whole in one attribute cannot be read in part.
    return attempt(() => textsOf(this.pick(item))) ?? attempt(() => textsOf(item)) ?? [];
  }

  /** The placeholders that stand for none of `fields`. */
  placesExcept(fields: readonly string[]): readonly Pick<Place, "field" | "attribute">[] {
    return this.#places.filter(({ path }) => !fields.some((field) => isSpellingOf(path[0]!, field)));
  }

  #decode(item: Item): Fields {
    return this.#definition.codec.unmarshal(item, NOTHING_HIDDEN);
  }

  #nameIn(item: Item, { attribute, path }: Place): string | undefined {
    if (Object.hasOwn(item, attribute)) return attribute;
    return Object.keys(item).find((name) => !this.#hidden.has(name) && isSpellingOf(path[0]!, name));
  }

  #valueIn(fields: Fields, { slot, path }: Place): unknown {
    return readField(this.#plan.template, slot.label, fields, path);
  }

  #isStored(item: Item, place: Place): boolean {
    const name = this.#nameIn(item, place);
    if (name === undefined || !place.path[1]) return name !== undefined;
    return attempt(() => this.#valueIn(this.#decode({ [name]: item[name]! }), place) === undefined) !== true;
  }

  /** Without escaping a key can be cut in several places, and the stored fields may rule this cut out. */
  #mayBuild(item: Item, key: string): boolean {
    return (attempt(() => completeKey(this.#plan, this.texts(item))) ?? key) === key;
  }

  #withField(item: Item, place: Place, parsed: Fields, sources: readonly Fields[]): Item {
    const { slot, path } = place;
    const { template, escape } = this.#plan;
    const write = (value: unknown): string | undefined => attempt(() => writeValue(template, slot, value));
    const inKey = slot.name.split(".").reduce<unknown>((owner, step) => (owner as Fields)[step], parsed);
    // A kind with no `read`, such as a hash, gives its text, which may not be a value that builds the key.
    const kind = slot.codec.custom as { read?: unknown } | undefined;
    if (kind && !kind.read && attempt(() => slot.codec.write(inKey)) !== inKey) return item;

    const source = slot.codec.write === raw.write ? sources[0]! : parsed;
    const asked = source === parsed ? undefined : attempt(() => this.#valueIn(source, place));
    const isAsked = asked != null && (!escape || write(asked) === write(inKey));
    const value = isAsked ? asked : inKey;
    // `<user_id>` may stand for `userId`, which only the caller's spelling can tell.
    const spelling = isAsked ? Object.keys(source).find((name) => isSpellingOf(path[0]!, name)) : undefined;
    const field = spelling ?? place.field;
    const name = this.#nameIn(item, place) ?? attempt(() => this.#definition.codec.attributeName(field));
    if (name === undefined) return item;

    const rest = path.slice(1).map(({ exact }) => exact);
    const nested = (leaf: unknown): unknown => rest.reduceRight((inner, step) => ({ [step]: inner }), leaf);
    const stored = attributeOf(item, name) as Attribute | undefined;
    // A codec may store the text as it is, or expect the number or the date that it stands for.
    const guesses = [
      () => this.#encode(field, nested(value), rest),
      () => ({ S: value as string }),
      () => ({ N: value as string }),
      () => this.#encode(field, nested(new Date(value as string)), rest),
    ].slice(0, typeof value === "string" ? undefined : 1);
    for (const guess of guesses) {
      const attribute = attempt(() => {
        const made = withLeaf(stored, rest, guess())!;
        return write(this.#valueIn(this.#decode({ [name]: made }), place)) === write(value)
          ? made
          : undefined;
      });
      if (attribute) return { ...item, [name]: attribute };
    }
    return item;
  }

  /** The innermost attribute of an encoded field. Throws if the codec does not take the value. */
  #encode(field: string, value: unknown, path: readonly string[]): Attribute {
    const encoded = this.#definition.codec.encode(field, value)!;
    return path.reduce((owner, step) => (owner as { M: Item }).M[step]!, encoded);
  }
}
