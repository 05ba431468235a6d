import { posix } from "node:path";
import { parseSync } from "oxc-parser";
import { importsOf } from "../edit/imports.ts";
import { isScript, type Source } from "../edit/source.ts";
import type { Tree } from "../edit/tree.ts";

/** The paths that an import may mean, as Bun tries them; none for a package or a path outside the project. */
export function importTargets(importer: string, specifier: string): string[] {
  const path = posix.join(posix.dirname(importer), specifier).replace(/\/$/, "");
  if (!/^\.\.?(?:\/|$)/.test(specifier) || /^\.\.(?:\/|$)/.test(path)) return [];
  if (/\.[cm]?tsx?$/.test(path)) return [path];
  const stem = path.replace(/\.js$/, "");
  return [`${stem}.ts`, `${stem}.tsx`, `${stem}.js`, `${path}/index.ts`, `${path}/index.js`, path];
}

/** The file that an import means: the one that exists, or else the likeliest. */
function resolveImport(tree: Tree, importer: string, specifier: string): string | undefined {
  const targets = importTargets(importer, specifier);
  return targets.length === 1 ? targets[0] : (targets.find((path) => tree.exists(path)) ?? targets[0]);
}

/** The project file that each imported name comes from. */
export function importedFiles(tree: Tree, source: Source): Map<string, string> {
  const files = new Map<string, string>();
  for (const { specifiers, source: from } of importsOf(source)) {
    const file = resolveImport(tree, source.path, from.value);
    if (file) for (const { local } of specifiers) files.set(local.name, file);
  }
  return files;
}

/** What a file imports or re-exports, as far as it parses. */
export function specifiersIn(path: string, text: string): string[] {
  const { module } = parseSync(path, text);
  const dynamic = module.dynamicImports.map(({ moduleRequest: { start, end } }) => text.slice(start, end));
  return [
    ...module.staticImports.map(({ moduleRequest }) => moduleRequest.value),
    ...module.staticExports.flatMap(({ entries }) =>
      entries.flatMap((entry) => entry.moduleRequest?.value ?? []),
    ),
    ...dynamic.flatMap((code) => /^["'`]([^"'`$]+)["'`]$/.exec(code)?.[1] ?? []),
  ];
}

const NOT_SOURCE = /^(?:data|vendor|migrations|coverage|dist)$|(?:^|\/)(?:node_modules|\.[^/]*)$/;

/** The project's own scripts with their text. One that cannot be read is left out. */
export function projectScripts(tree: Tree): [path: string, text: string][] {
  return tree
    .files(".", (path) => NOT_SOURCE.test(path))
    .filter(isScript)
    .flatMap((path): [string, string][] => {
      try {
        return [[path, tree.readLoosely(path) ?? ""]];
      } catch {
        return [];
      }
    });
}
