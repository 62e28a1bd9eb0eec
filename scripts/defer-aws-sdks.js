// A user's bundler follows `connect` to the AWS backends and tables, and would fail on their static import
// of an SDK that is not installed. So in the built package they read the SDK's exports from `sdkExports`.
// `connect` fills that once it has loaded the SDK, and each AWS entry point fills it from a static import.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";

const ENTRY = "\0aws-entry:";
const PROVIDER = "\0aws-provider:";
const SDK = "\0aws-sdk:";

const quote = JSON.stringify;

export const isAwsSdk = (id) => id.startsWith("@aws-sdk/");

const statementsOf = (context, file) => context.parse(readFileSync(file, "utf8")).body;

/** The names that these files, and all that they import statically, take from each SDK. */
function sdkImports(context, entries) {
  const namesBySdk = new Map();
  const files = new Set(entries);
  for (const file of files) {
    for (const { source, specifiers } of statementsOf(context, file)) {
      const from = source?.value ?? "";
      if (from.startsWith(".")) files.add(join(dirname(file), from));
      if (!isAwsSdk(from)) continue;
      const names = specifiers.map(({ imported }) => imported.name);
      namesBySdk.set(from, new Set([...(namesBySdk.get(from) ?? []), ...names]));
    }
  }
  return namesBySdk;
}

/** Each export passes through `withSdk`, since bundlers skip a module that only re-exports. */
async function entryCode(context, entry) {
  const [sdk, otherSdk] = sdkImports(context, [entry]).keys();
  if (otherSdk) throw new Error(`${entry} imports two AWS SDKs`);
  const { exports } = await context.load({ id: entry });
  return `import * as entry from ${quote(entry)};
import { withSdk } from ${quote(PROVIDER + sdk)};
${exports.map((name) => `export const ${name} = withSdk(entry.${name});`).join("\n")}`;
}

/** It imports by name, so that bundlers can drop the rest of the SDK. */
function providerCode(sdk, names) {
  return `import { ${[...names].join(", ")} } from ${quote(sdk)};
export function withSdk(exported) {
  Object.assign(sdkExports[${quote(sdk)}], { ${[...names].join(", ")} });
  return exported;
}`;
}

/** A Rollup plugin, which alone decides where an SDK is external. `root` holds the compiled source. */
export function deferAwsSdks(root) {
  const importSdkExports = `import { sdkExports } from ${quote(join(root, "clients/aws/sdk-exports.js"))};`;
  let namesBySdk;
  return {
    name: "defer-aws-sdks",
    buildStart({ input }) {
      namesBySdk = sdkImports(this, Object.values(input));
    },
    resolveDynamicImport: (source) =>
      typeof source === "string" && isAwsSdk(source) ? { id: source, external: true } : null,
    resolveId: {
      order: "pre",
      handler(source, importer, { isEntry }) {
        if (isEntry) return sdkImports(this, [source]).size ? ENTRY + source : null;
        if (source.startsWith(PROVIDER)) return source;
        if (!isAwsSdk(source)) return null;
        return importer.startsWith(PROVIDER) ? { id: source, external: true } : SDK + source;
      },
    },
    load(id) {
      if (id.startsWith(ENTRY)) return entryCode(this, id.slice(ENTRY.length));
      if (id.startsWith(PROVIDER)) {
        const sdk = id.slice(PROVIDER.length);
        return `${importSdkExports}\n${providerCode(sdk, namesBySdk.get(sdk))}`;
      }
      if (!id.startsWith(SDK)) return null;
      const code = `${importSdkExports}\nexport default sdkExports[${quote(id.slice(SDK.length))}];`;
      return { code, syntheticNamedExports: true };
    },
  };
}
