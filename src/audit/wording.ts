// How figures read, in the text and on the page alike.
import { formatBytes, formatNumber } from "../support/terminal/numbers.js";
import type { Inspection, Row } from "./report.js";

export const UNKNOWN = "?";

export interface Wording {
  number(value: number): string;
  bytes(value: number | null): string;
  /** The cells of an inspected row. */
  cells(row: Row): Record<"memory" | "withoutTtl" | "overTtl" | "types", string>;
}

/** An estimate starts with `~`. */
export function wordingFor(inspection: Pick<Inspection, "isEstimate"> | undefined): Wording {
  const mark = inspection?.isEstimate ? "~" : "";
  const number = (value: number): string => mark + formatNumber(value);
  const bytes = (value: number | null): string => (value === null ? UNKNOWN : mark + formatBytes(value));
  return {
    number,
    bytes,
    cells({ count, figures }) {
      const types = Object.entries(figures?.types ?? {});
      if (!figures || !types.length) {
        const blank = count ? UNKNOWN : "-";
        return { memory: blank, withoutTtl: blank, overTtl: blank, types: blank };
      }
      return {
        memory: bytes(figures.bytes),
        withoutTtl: number(figures.withoutTtl),
        overTtl: number(figures.overTtl),
        types: types.map(([type, keys]) => (types.length > 1 ? `${type} ${number(keys)}` : type)).join(", "),
      };
    },
  };
}
