// The names that can be reached from an export, as paths. `.name` is a member, `(…)` an argument, `()` a
// result and `=word` one of a union's words: `createStore(…).prefix`, `StoreError.code=closed`.
import ts from "typescript";

const MAX_STEPS = 6;
const STEP = /\.[\w$-]+|\(…\)|\(\)|=[\w-]+/g;
const CONTAINERS = ["Promise", "PromiseLike", "Array", "ReadonlyArray", "Iterable", "AsyncIterable"];
/** Their types say what the package asks of a user's client. Asking for less breaks nobody. */
const CLIENT_PARAMETERS = ["client", "db", "driver"];

const isOurs = (node: ts.Node) => node.getSourceFile().fileName.includes("/node_modules/keyschema/");

export function memberReader(checker: ts.TypeChecker, exported: Set<ts.Symbol>) {
  /** What a conditional type can become. The compiler's own constraint gives up on deeply nested ones. */
  function branchesOf(type: ts.Type): ts.Type[] {
    if (!(type.flags & ts.TypeFlags.Conditional)) return [];
    const { trueType, falseType } = (type as ts.ConditionalType).root.node;
    const branches = [trueType, falseType].map((node) => checker.getTypeFromTypeNode(node));
    // A helper such as `If<Test, Then, Else>` has its real branches in its arguments.
    return [...branches, ...(type.aliasTypeArguments ?? [])];
  }

  /** The types inside unions, generics, promises, arrays and records. Those in `seen` are left out. */
  function alternatives(type: ts.Type, seen = new Set<ts.Type>()): ts.Type[] {
    if (seen.has(type)) return [];
    seen.add(type);
    const through = (types: readonly ts.Type[]) => types.flatMap((each) => alternatives(each, seen));
    if (type.isUnionOrIntersection()) return through(type.types);
    if (type.flags & ts.TypeFlags.Instantiable) {
      const constraint = checker.getBaseConstraintOfType(type);
      return through([...(constraint ? [constraint] : []), ...branchesOf(type)]);
    }
    const recordValue = type.getStringIndexType();
    if (recordValue) return [type, ...through([recordValue])];
    const isContainer = checker.isTupleType(type) || CONTAINERS.includes(type.symbol?.name);
    return isContainer ? through(checker.getTypeArguments(type as ts.TypeReference)) : [type];
  }

  function* stepsFrom(type: ts.Type): Generator<{ step: string; type?: ts.Type; member?: ts.Symbol }> {
    if (type.isStringLiteral() && /^[\w-]+$/.test(type.value)) yield { step: `=${type.value}` };
    if (!(type.flags & ts.TypeFlags.Object)) return;
    for (const member of type.getProperties()) {
      const isPublic = /^[a-z$][\w$-]*$/i.test(member.name);
      if (isPublic) yield { step: `.${member.name}`, type: checker.getTypeOfSymbol(member), member };
    }
    for (const signature of [...type.getCallSignatures(), ...type.getConstructSignatures()]) {
      yield { step: "()", type: signature.getReturnType() };
      for (const parameter of signature.parameters) {
        if (!CLIENT_PARAMETERS.includes(parameter.name))
          yield { step: "(…)", type: checker.getTypeOfSymbol(parameter) };
      }
    }
  }

  const isExported = (type: ts.Type) => exported.has(type.aliasSymbol ?? type.symbol);
  const exportedTypes = [...exported].map((symbol) => checker.getDeclaredTypeOfSymbol(symbol));
  const typesOf = (symbol: ts.Symbol) => [
    ...(symbol.flags & ts.SymbolFlags.Value ? [checker.getTypeOfSymbol(symbol)] : []),
    ...(symbol.flags & ts.SymbolFlags.Type ? [checker.getDeclaredTypeOfSymbol(symbol)] : []),
  ];

  /** What another export declares is listed under that export, and not again. */
  function list(root: ts.Symbol): string[] {
    const paths = new Set<string>();
    const ownerOf = (member?: ts.Symbol) => {
      const parent = member?.declarations?.[0]?.parent;
      return parent && ts.isInterfaceDeclaration(parent)
        ? checker.getSymbolAtLocation(parent.name)
        : undefined;
    };
    function visit(from: ts.Type, path: string, depth: number) {
      if (depth === MAX_STEPS) return;
      for (const alternative of alternatives(from, new Set(depth > 0 ? exportedTypes : []))) {
        if (depth > 0 && isExported(alternative)) continue;
        for (const { step, type, member } of stepsFrom(alternative)) {
          if (member && !member.declarations?.some(isOurs)) continue;
          if (!step.startsWith("(")) paths.add(path + step);
          const owner = ownerOf(member);
          const isListedElsewhere = owner && owner !== root && exported.has(owner);
          if (type && !isListedElsewhere) visit(type, path + step, depth + 1);
        }
      }
    }
    for (const type of typesOf(root)) visit(type, "", 0);
    return [...paths].sort();
  }

  /** Follows the path, so it does not matter which type declares a member today. */
  function has(root: ts.Symbol, path: string): boolean {
    let types = typesOf(root);
    for (const [wanted] of path.matchAll(STEP)) {
      const steps = types.flatMap((type) => alternatives(type)).flatMap((type) => [...stepsFrom(type)]);
      const taken = steps.filter(({ step }) => step === wanted);
      if (taken.length === 0) return false;
      types = taken.flatMap(({ type }) => type ?? []);
    }
    return true;
  }

  return { list, has };
}
