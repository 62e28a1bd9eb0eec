/** The styles that text reports use. Away from a terminal, each returns its text unchanged. */
export type Colors = Record<"bold" | "dim" | "green" | "red" | "yellow", (text: string) => string>;
