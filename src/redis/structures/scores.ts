import { StoreError } from "../../store/contract/errors.js";

/** Limits on the score: above, from, below and up to. */
export type ScoreBounds = {
  gt?: number | undefined;
  gte?: number | undefined;
  lt?: number | undefined;
  lte?: number | undefined;
};

export const BOUND_NAMES = ["gt", "gte", "lt", "lte"] as const;

export function writeScore(name: string, score: unknown): string {
  if (typeof score !== "number" || Number.isNaN(score))
    throw new StoreError("invalid_value", `${name} must be a number`);
  if (Number.isFinite(score)) return String(score);
  return score > 0 ? "+inf" : "-inf";
}

export function readScore(text: string): number {
  if (text === "inf") return Infinity;
  return text === "-inf" ? -Infinity : Number(text);
}

function writeBound(bounds: ScoreBounds, exclusive: "gt" | "lt", open: string): string {
  const inclusive = `${exclusive}e` as const;
  if (bounds[exclusive] === undefined)
    return bounds[inclusive] === undefined ? open : writeScore(inclusive, bounds[inclusive]);
  if (bounds[inclusive] !== undefined)
    throw new StoreError("invalid_value", `give ${exclusive} or ${inclusive}, not both`);
  return `(${writeScore(exclusive, bounds[exclusive])}`;
}

export function writeBounds(bounds: ScoreBounds): [min: string, max: string] {
  return [writeBound(bounds, "gt", "-inf"), writeBound(bounds, "lt", "+inf")];
}
