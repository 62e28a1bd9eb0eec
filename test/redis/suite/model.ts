// Random calls on each structure, beside a plain JavaScript model of it.
import fc from "fast-check";
import { expect, test } from "vitest";
import { redisLock, type RedisLockHandle } from "../../../src/redis/index.js";
import { type All, bindAll, collect, type Context, expiring, id, lasting } from "../support.js";

const STEPS = 70;
const TEXTS = ["a", "b", "c", "", "1", "null"];

const text = fc.constantFrom(...TEXTS);
const number = fc.integer({ min: -3, max: 3 });
const small = fc.option(fc.nat(3), { nil: undefined });
const inputs = fc.record({
  pick: fc.noBias(fc.nat(9999)),
  text,
  other: text,
  texts: fc.array(text, { maxLength: 6 }),
  number,
  offset: small,
  limit: small,
  reverse: fc.boolean(),
  lower: fc.oneof(fc.constant({}), fc.record({ gt: number }), fc.record({ gte: number })),
  upper: fc.oneof(fc.record({ lt: number }), fc.record({ lte: number })),
});

type Input = typeof inputs extends fc.Arbitrary<infer Value> ? Value : never;

/** Gives what Redis answered, and what the model did. */
type Step = (input: Input) => Promise<[actual: unknown, expected: unknown]>;

const page = <Item>(items: Item[], { offset = 0, limit = Infinity }: Input) =>
  items.slice(offset, offset + limit);
const countOf = <Item>(items: Item[], change: (item: Item) => boolean) => items.filter(change).length;

/** Clears the model, and tells whether it held anything. */
function emptied(model: { size: number; clear(): void }): boolean {
  const existed = model.size > 0;
  model.clear();
  return existed;
}

function listSteps(list: All["list"], max: number): Step[] {
  let model: string[] = [];
  return [
    async ({ texts }) => [await list.push(id, texts), void (model = [...model, ...texts].slice(-max))],
    async ({ texts }) => [await list.unshift(id, texts), void (model = [...texts, ...model].slice(0, max))],
    async () => [await list.pop(id), model.pop()],
    async () => [await list.shift(id), model.shift()],
    async (input) => [await list.range(id, { offset: input.offset, limit: input.limit }), page(model, input)],
    async () => [await list.range(id), model],
    async () => [
      [await list.size(id), await list.exists(id)],
      [model.length, model.length > 0],
    ],
  ];
}

const MODELS: Record<string, (all: All, context: Context) => Step[]> = {
  value({ value }) {
    const model = new Map<number, string>();
    return [
      async ({ number, text }) => [await value.set({ id: number }, text), void model.set(number, text)],
      async ({ number, text }) => [
        await value.setIfAbsent({ id: number }, text),
        !model.has(number) && !!model.set(number, text),
      ],
      async ({ number }) => [await value.get({ id: number }), model.get(number)],
      async ({ number }) => [await value.getMany([id, { id: number }]), [model.get(1), model.get(number)]],
      async ({ number }) => [await value.take({ id: number }), [model.get(number), model.delete(number)][0]],
      async ({ number }) => [await value.delete({ id: number }), model.delete(number)],
      async ({ number }) => [await value.exists({ id: number }), model.has(number)],
    ];
  },

  counter({ counter }) {
    let model: number | undefined;
    return [
      async () => [await counter.increment(id), (model = (model ?? 0) + 1)],
      async ({ number }) => [await counter.increment(id, number), (model = (model ?? 0) + number)],
      async () => [await counter.get(id), model ?? 0],
      async () => [await counter.delete(id), [model !== undefined, (model = undefined)][0]],
    ];
  },

  hash({ hash }) {
    const model = new Map<string, unknown>();
    const add = (field: string, by: number) =>
      model.set(field, ((model.get(field) as number) ?? 0) + by).get(field);
    return [
      async ({ text, number }) => [
        await hash.set(id, { name: text, visits: number, share: undefined }),
        void model.set("name", text).set("visits", number),
      ],
      async ({ number }) => [await hash.increment(id, "visits", number), add("visits", number)],
      async ({ number }) => [await hash.increment(id, "share", number / 4), add("share", number / 4)],
      async () => [await hash.get(id), model.size ? Object.fromEntries(model) : undefined],
      async () => [await hash.getField(id, "name"), model.get("name")],
      async () => [
        await hash.remove(id, ["name", "share"]),
        countOf(["name", "share"], (name) => model.delete(name)),
      ],
      async () => [await hash.delete(id), emptied(model)],
    ];
  },

  map({ map }) {
    const model = new Map<string, string>();
    const set: Step = async ({ text, other }) => [
      await map.set(id, text, other),
      void model.set(text, other),
    ];
    return [
      set,
      set,
      async ({ text }) => [await map.get(id, text), model.get(text)],
      async ({ texts }) => [await map.remove(id, texts), countOf(texts, (field) => model.delete(field))],
      async () => [(await collect(map.entries(id))).sort(), [...model].sort()],
      async () => [await map.size(id), model.size],
    ];
  },

  set({ set }) {
    const model = new Set<string | undefined>();
    return [
      async ({ texts }) => [
        await set.add(id, texts),
        countOf(texts, (member) => model.size < model.add(member).size),
      ],
      async ({ texts }) => [await set.remove(id, texts), countOf(texts, (member) => model.delete(member))],
      async ({ text }) => [await set.has(id, text), model.has(text)],
      async () => [(await collect(set.members(id))).sort(), [...model].sort()],
      async () => {
        const hadAny = model.size > 0;
        const popped = await set.pop(id);
        return [
          [popped !== undefined, model.delete(popped)],
          [hadAny, hadAny],
        ];
      },
      async () => [await set.size(id), model.size],
    ];
  },

  "sorted set"({ sorted }) {
    const model = new Map<string, number>();
    function ordered(reverse: boolean, bounds = {}) {
      const { gt = -9e9, gte = -9e9, lt = 9e9, lte = 9e9 }: Record<string, number> = bounds;
      const entries = [...model]
        .map(([member, score]) => ({ member, score }))
        .filter(({ score }) => score > gt && score >= gte && score < lt && score <= lte)
        .sort((a, b) => a.score - b.score || (a.member < b.member ? -1 : 1));
      return reverse ? entries.reverse() : entries;
    }
    async function range(input: Input, bounds: object): ReturnType<Step> {
      const { offset, limit, reverse } = input;
      return [
        await sorted.range(id, { ...bounds, offset, limit, reverse }),
        page(ordered(reverse, bounds), input),
      ];
    }
    const add: Step = async ({ text, number }) => [
      await sorted.add(id, text, number),
      model.size < model.set(text, number).size,
    ];
    return [
      add,
      add,
      async ({ text, number }) => [
        await sorted.increment(id, text, number),
        model.set(text, (model.get(text) ?? 0) + number).get(text),
      ],
      async ({ text }) => [await sorted.score(id, text), model.get(text)],
      async ({ text, reverse }) => [
        await sorted.rank(id, text, { reverse }),
        model.has(text) ? ordered(reverse).findIndex(({ member }) => member === text) : undefined,
      ],
      (input) => range(input, {}),
      (input) => range(input, { ...input.lower, ...input.upper }),
      async ({ text }) => [await sorted.remove(id, [text]), Number(model.delete(text))],
      async ({ lower, upper }) => [
        await sorted.removeRange(id, { ...lower, ...upper }),
        countOf(ordered(false, { ...lower, ...upper }), ({ member }) => model.delete(member)),
      ],
      async () => [await sorted.size(id), model.size],
    ];
  },

  list: ({ list }) => listSteps(list, Infinity),
  "list with a max": ({ capped }) => listSteps(capped, 9),

  lock(_, { client }) {
    const lock = redisLock(expiring).on(client);
    const handles: RedisLockHandle[] = [];
    let holder: RedisLockHandle | undefined;
    async function onHandle({ offset = 0 }: Input, member: "release" | "extend"): ReturnType<Step> {
      const handle = handles.at(-1 - (offset % 2));
      const isHolder = handle && handle === holder;
      if (isHolder && member === "release") holder = undefined;
      return [await handle?.[member](), isHolder];
    }
    return [
      async () => {
        const wasFree = !holder;
        const handle = await lock.acquire(id);
        if (handle) handles.push((holder = handle));
        return [!!handle, wasFree];
      },
      (input) => onHandle(input, "release"),
      (input) => onHandle(input, "extend"),
      async () => [await lock.run(id, () => "ran").catch(({ code }) => code), holder ? "busy" : "ran"],
    ];
  },
};

/** Each client has a seed of its own, so that together they cover more. */
export function testModels(context: Context, seed: number) {
  test.each(Object.entries(MODELS))("random calls on a %s agree with a model", async (_, stepsOf) => {
    // A write with a TTL runs as a script, and one without as a command.
    const steps = stepsOf(bindAll(context.client, seed % 2 ? lasting : expiring), context);
    for (const [index, input] of fc.sample(inputs, { seed, numRuns: STEPS }).entries()) {
      const [actual, expected] = await steps[input.pick % steps.length]!(input);
      expect(actual, `step ${index} of seed ${seed}`).toEqual(expected);
    }
  });
}
