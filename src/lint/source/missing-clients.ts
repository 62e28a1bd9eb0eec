import { ts } from "ts-morph";

/** The packages whose objects talk to a store. */
export const CLIENT_PACKAGE =
  /redis|valkey|(?<!idb-)keyv(?!al)|memcache|cache-manager|^(?:memjs|unstorage|cacheable|bentocache|etcd3|@vercel\/kv)(?:\/|$)/;

const CLIENT = `interface Client {
  [member: string]: any;
  connect(...args: any[]): Promise<this>;
  duplicate(...args: any[]): this;
  multi(...args: any[]): this;
  pipeline(...args: any[]): this;
}`;

function namesImported(file: ts.SourceFile, specifier: string): Set<string> {
  const names = file.statements.flatMap((statement) => {
    if (!ts.isImportDeclaration(statement) && !ts.isExportDeclaration(statement)) return [];
    if ((statement.moduleSpecifier as ts.StringLiteral | undefined)?.text !== specifier) return [];
    const list = ts.isImportDeclaration(statement)
      ? statement.importClause?.namedBindings
      : statement.exportClause;
    return list && "elements" in list
      ? list.elements.map((element) => (element.propertyName ?? element.name).text)
      : [];
  });
  return new Set(["default", ...names]);
}

/**
 * Declarations for what a file imports from a client's package that is not installed. Without them a client
 * is `any`, and the checker loses it in the first union, promise or callback.
 */
export function declareMissingClient(importer: ts.SourceFile, specifier: string): string {
  const declarations = [...namesImported(importer, specifier)].map(
    (name, index) => `
      interface _${index}<A = any, B = any, C = any, D = any, E = any> extends Client {}
      declare const _${index}: { [member: string]: any; new (...args: any[]): _${index}; (...args: any[]): _${index} };
      export { _${index} as ${JSON.stringify(name)} };`,
  );
  return CLIENT + declarations.join("");
}
