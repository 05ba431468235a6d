import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import manifest from "../../../package.json";
import type { Findings } from "./project-code.ts";

/** What mindoff brings is known to work in an executable. Its optional peer, Polars, does not. */
const KNOWN = new Set(Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies })).difference(
  new Set(Object.keys(manifest.peerDependenciesMeta)),
);

const FOR_ONE_SYSTEM = /\b(?:linux|darwin|win32)\b/;
const READS_BESIDE_ITSELF = /\b__dirname\b|\bimport\.meta\.dir(?:name)?\b|\bnew URL\([^)]*import\.meta\.url/;

interface Package {
  name: string;
  isNative: boolean;
  /** The packages that it works without. */
  optional: string[];
}

function readPackage(folder: string, name: string): Package {
  const path = join(folder, "package.json");
  const own = existsSync(path) ? JSON.parse(readFileSync(path, "utf8").trimStart()) : {};
  const optional = Object.keys({ ...own.optionalDependencies, ...own.peerDependenciesMeta });
  const isNative =
    Boolean(own.napi || own.gypfile || own.binary) ||
    existsSync(join(folder, "binding.gyp")) ||
    optional.some((each) => FOR_ONE_SYSTEM.test(each));
  return { name, isNative, optional };
}

/** Finds the packages that would be bundled without complaint, and then fail on the server. */
export function examinePackages(
  { inputs }: Bun.BuildMetafile,
  isMindoffs: (file: string) => boolean,
  findings: Findings,
): void {
  const packages = new Map<string, Package>();
  function packageOf(file: string): Package | undefined {
    const [folder, name] = /.*node_modules\/((?:@[^/]+\/)?[^/]+)\//.exec(file.replaceAll("\\", "/")) ?? [];
    if (!folder || !name || isMindoffs(file)) return undefined;
    if (!packages.has(folder)) packages.set(folder, readPackage(folder, name));
    return packages.get(folder);
  }

  const [seen, native, reading] = [new Set<string>(), new Set<string>(), new Set<string>()];
  /** `asked` is the package that the project's own code imported, on the way to this file. */
  function follow(file: string, asked?: string): void {
    const optional = packageOf(file)?.optional ?? [];
    for (const { path } of inputs[file]?.imports ?? []) {
      if (!Object.hasOwn(inputs, path) || seen.has(path) || isMindoffs(path)) continue;
      const found = packageOf(path);
      if (found && (KNOWN.has(found.name) || optional.includes(found.name))) continue;
      const name = asked ?? found?.name ?? path;
      if (found?.isNative || path.endsWith(".node")) native.add(name);
      else if (found) {
        seen.add(path);
        if (/\.[cm]?[jt]s$/.test(path) && READS_BESIDE_ITSELF.test(readFileSync(path, "utf8")))
          reading.add(name);
        follow(path, name);
      }
    }
  }
  for (const file of Object.keys(inputs)) if (!packageOf(file)) follow(file);

  for (const name of native) {
    findings.problems.push(
      `${name} needs native code, which the executable cannot hold. Do without it, or ship node_modules: see "Without the executable" in mindoff's docs/deployment.md.`,
    );
  }
  for (const name of reading.difference(native)) {
    findings.warnings.push(
      `${name} may read files beside its code, which are not in the executable. Try it on a machine without node_modules.`,
    );
  }
}
