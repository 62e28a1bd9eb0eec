import type { CharacterTest, Shape } from "../kinds/shape.js";

export interface State {
  readonly id: number;
  /** The character that it consumes. Without one, it leads straight on to each of `next`. */
  readonly reads?: string | CharacterTest;
  readonly next: State[];
  readonly opensLoose?: true;
  readonly closesLoose?: (text: string) => boolean;
}

/** Gives the first state. The last is the only one with nothing in `next`. */
export function compileShape(whole: Shape): State {
  let count = 0;
  const state = (next: State[], rest?: Omit<State, "id" | "next">): State => ({ id: count++, next, ...rest });
  const compile = (shape: Shape, then: State): State => {
    if (typeof shape === "function") return state([then], { reads: shape });
    if (typeof shape === "string")
      return [...shape].reduceRight((next, reads) => state([next], { reads }), then);
    if ("either" in shape) return state(shape.either.map((option) => compile(option, then)));
    if ("loosely" in shape) {
      const close = state([then], { closesLoose: shape.exactly });
      return state([compile(shape.loosely, close)], { opensLoose: true });
    }
    if ("many" in shape) {
      const loop = state([then]);
      loop.next.push(compile(shape.many, loop));
      return loop;
    }
    return shape.reduceRight<State>((next, part) => compile(part, next), then);
  };
  return compile(whole, state([]));
}

// Where two tests meet, ASCII is enough: any that takes another script takes "a" too.
const ASCII = Array.from({ length: 128 }, (_, code) => String.fromCharCode(code));
const BY_PREFERENCE = [...new Set(["a", ..."1234567890", ...ASCII.slice(33), ...ASCII])];

function commonCharacter(a: string | CharacterTest, b: string | CharacterTest): string | undefined {
  if (typeof a === "string") return (typeof b === "string" ? a === b : b(a)) ? a : undefined;
  return typeof b === "string"
    ? commonCharacter(b, a)
    : BY_PREFERENCE.find((character) => a(character) && b(character));
}

/** One automaton's place in the search. */
interface Cursor {
  readonly state: State;
  /** The text so far of a loose shape, while literals have dictated all of it. */
  readonly dictated?: string | undefined;
}

function skip({ state, dictated }: Cursor): Cursor[] {
  if (dictated !== undefined && state.closesLoose?.(dictated) === false) return [];
  const kept = state.opensLoose ? "" : state.closesLoose ? undefined : dictated;
  return state.next.map((next) => ({ state: next, dictated: kept }));
}

function consume({ state, dictated }: Cursor, literal: string | undefined): Cursor {
  return {
    state: state.next[0]!,
    dictated: dictated === undefined || !literal ? undefined : dictated + literal,
  };
}

const canSkip = ({ state }: Cursor): boolean => !state.reads && state.next.length > 0;

/** A shortest text, not empty, that both automata accept. */
export function commonText(first: State, second: State): string | undefined {
  type Place = [a: Cursor, b: Cursor, text: string];
  const seen = new Set<string>();
  // Each round holds the places that texts of one length reach.
  for (let round: Place[] = [[{ state: first }, { state: second }, ""]]; round.length;) {
    const nextRound: Place[] = [];
    for (const [a, b, text] of round) {
      const id = `${a.state.id} ${b.state.id} ${a.dictated} ${b.dictated} ${!text}`;
      if (seen.has(id)) continue;
      seen.add(id);

      const [readsA, readsB] = [a.state.reads, b.state.reads];
      if (canSkip(a)) for (const next of skip(a)) round.push([next, b, text]);
      else if (canSkip(b)) for (const next of skip(b)) round.push([a, next, text]);
      else if (!readsA && !readsB && text) return text;
      else if (readsA && readsB) {
        const character = commonCharacter(readsA, readsB);
        const literal = typeof readsA === "string" || typeof readsB === "string" ? character : undefined;
        if (character) nextRound.push([consume(a, literal), consume(b, literal), text + character]);
      }
    }
    round = nextRound;
  }
  return undefined;
}
