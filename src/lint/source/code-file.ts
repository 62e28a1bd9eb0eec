import { ts } from "ts-morph";
import { readTextFile } from "../file-system.js";
import { type Component, readComponent } from "./components/component.js";
import { walk } from "./syntax.js";

const LEADING_COMMENTS = /^(?:\s+|#!.*|\/\/.*|\/\*[^]*?\*\/)*/;

/** A source file, read and parsed on first use. */
export class CodeFile {
  #text: string | undefined;
  #component: Component | undefined;
  #ast: ts.SourceFile | undefined;
  #calls: ts.CallExpression[] | undefined;

  /** `path` is absolute. */
  constructor(readonly path: string) {}

  get text(): string {
    return (this.#text ??= readTextFile(this.path));
  }

  /** The scripts and markup of a Vue, Svelte or Astro file. `undefined` for any other file. */
  get component(): Component | undefined {
    return (this.#component ??= readComponent(this.path, this.text));
  }

  get ast(): ts.SourceFile {
    return (this.#ast ??= this.#parse());
  }

  /** Every call in the file, in source order. The rules share this one walk. */
  get calls(): readonly ts.CallExpression[] {
    if (this.#calls) return this.#calls;
    const calls: ts.CallExpression[] = [];
    walk(this.ast, (node) => {
      if (ts.isCallExpression(node)) calls.push(node);
    });
    this.#calls = calls;
    return calls;
  }

  get isGenerated(): boolean {
    return /_keyschema\.\w+$/.test(this.path) || LEADING_COMMENTS.exec(this.text)![0].includes("@generated");
  }

  /** What the parser could not read. Only a whole Program offers these in the public API. */
  get syntaxErrors(): readonly ts.DiagnosticWithLocation[] {
    return (this.ast as ts.SourceFile & { parseDiagnostics: ts.DiagnosticWithLocation[] }).parseDiagnostics;
  }

  #parse(): ts.SourceFile {
    const options = {
      languageVersion: ts.ScriptTarget.Latest,
      jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
    };
    const { code = this.text, scriptKind } = this.component ?? {};
    try {
      return ts.createSourceFile(this.path, code, options, true, scriptKind);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      // The parser keeps state after overflowing its stack, which the next parse clears.
      const file = ts.createSourceFile(this.path, "", options, true);
      const messageText = "The code is nested too deeply to parse.";
      return Object.assign(file, { parseDiagnostics: [{ file, start: 0, messageText }] });
    }
  }
}
