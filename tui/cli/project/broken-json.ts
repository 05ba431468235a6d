import { readFileSync } from "node:fs";
import { dirname, isAbsolute } from "node:path";
import { messageOf } from "../../../runtime/rules/errors.ts";

const INSTALLED = /[\\/]node_modules[\\/]/;

function importsOf(file: string): string[] {
  const loader = /\.[cm]?ts$/.test(file) ? "ts" : /\.(?:[cm]?js|[jt]sx)$/.test(file) ? "tsx" : undefined;
  if (!loader || INSTALLED.test(file)) return [];
  const imports = orNone(() => new Bun.Transpiler({ loader }).scanImports(readFileSync(file)));
  return imports
    .flatMap(({ path }) => orNone(() => [Bun.resolveSync(path, dirname(file))]))
    .filter(isAbsolute);
}

function orNone<Item>(list: () => Item[]): Item[] {
  try {
    return list();
  } catch {
    return [];
  }
}

/** Bun's error for an imported JSON file has no place. This finds the files below `entry` that give that error. */
export async function brokenJsonFiles(entry: string, error: unknown): Promise<string[]> {
  if (!(error instanceof SyntaxError && error.message.startsWith("JSON Parse error"))) return [];
  const reached = new Set([entry]);
  const broken: string[] = [];
  for (const file of reached) {
    for (const imported of importsOf(file)) reached.add(imported);
    if (!file.endsWith(".json")) continue;
    await import(file).catch((own) => messageOf(own) === error.message && broken.push(file));
  }
  return broken;
}
