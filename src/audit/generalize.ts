// Finds the ids that look like words, by comparing shapes. Both steps write `*` into `parts` in place.
import { groupBy } from "../support/group-by.js";
import { WILDCARD } from "./segments.js";

export interface SplitShape {
  /** As `splitSegments` gives them. */
  readonly parts: string[];
  readonly count: number;
}

// The first segment of a key is nearly always a name, so it must vary more before it counts as an id.
const mostNamesAt = (index: number): number => (index === 0 ? 200 : 20);
const fewestVariantsAt = (index: number): number => (index === 0 ? 10 : 2);

/** Among ids, a word with this many times the usual number of keys is a name. */
const NAME_WEIGHT = 10;

const groupBySeparators = (shapes: readonly SplitShape[]): SplitShape[][] =>
  groupBy(shapes, ({ parts }) => parts.filter((_, index) => index % 2).join(WILDCARD));

function maskCrowdedFrom(shapes: readonly SplitShape[], index: number): void {
  if (shapes.length <= 1 || index >= shapes[0]!.parts.length) return;
  const groupByWord = (): SplitShape[][] => groupBy(shapes, ({ parts }) => parts[index]!);
  let groups = groupByWord();
  if (groups.length > mostNamesAt(index)) {
    const counts = groups.map((group) => group.reduce((sum, { count }) => sum + count, 0));
    const median = counts.toSorted((a, b) => a - b)[counts.length >> 1]!;
    const ids = groups.filter((_, group) => counts[group]! < NAME_WEIGHT * median);
    for (const { parts } of ids.flat()) parts[index] = WILDCARD;
    groups = groupByWord();
  }
  for (const group of groups) maskCrowdedFrom(group, index + 2);
}

/** Masks the segments where more different words follow one prefix than a program would have names for. */
export function maskCrowdedSegments(shapes: readonly SplitShape[]): void {
  for (const group of groupBySeparators(shapes)) maskCrowdedFrom(group, 0);
}

const wildcardsIn = ({ parts }: SplitShape): number => parts.filter((part) => part === WILDCARD).length;

function joinWiderShapes(shapes: readonly SplitShape[]): void {
  const narrowestFirst = shapes.filter(wildcardsIn).sort((a, b) => wildcardsIn(a) - wildcardsIn(b));
  for (const lone of shapes.filter(({ count }) => count === 1)) {
    const wider = narrowestFirst.find(
      (other) =>
        other !== lone && other.parts.every((part, index) => part === WILDCARD || part === lone.parts[index]),
    );
    if (wider) lone.parts.splice(0, Infinity, ...wider.parts);
  }
}

function joinVariants(shapes: readonly SplitShape[]): void {
  const isLoneKey = (shape: SplitShape): boolean => shape.count === 1 && !wildcardsIn(shape);
  const loneKeys = shapes.filter(isLoneKey);
  const candidates = [];
  for (let index = 0; index < shapes[0]!.parts.length; index += 2) {
    const groups = groupBy(loneKeys, ({ parts }) => parts.with(index, WILDCARD).join(""));
    candidates.push(...groups.map((group) => ({ index, group })));
  }
  for (const { index, group } of candidates.sort((a, b) => b.group.length - a.group.length)) {
    const variants = group.filter(isLoneKey);
    if (variants.length >= fewestVariantsAt(index)) for (const { parts } of variants) parts[index] = WILDCARD;
  }
}

/** Puts each shape of one key into a wider shape that it fits, or with keys that differ in one segment. */
export function joinLoneKeys(shapes: readonly SplitShape[]): void {
  for (const group of groupBySeparators(shapes)) {
    joinWiderShapes(group);
    joinVariants(group);
  }
}
