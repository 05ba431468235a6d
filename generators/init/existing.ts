import { formatFiles } from "../edit/format.ts";
import { importPath } from "../edit/imports.ts";
import { parseJson, setJson } from "../edit/json.ts";
import { type FileText, usesPrettier } from "../edit/prettier.ts";
import { isScript } from "../edit/source.ts";
import type { Tree } from "../edit/tree.ts";
import { problemOf } from "../errors.ts";
import { SETTINGS_FILE } from "../project/root.ts";
import { MERGES } from "./merge.ts";

export const LOCK_FILES = ["bun.lock", "package-lock.json"];

/** What `init` found in the folder, which `nuke` must leave. It is in package.json, so that a clone knows too. */
export function keptFiles(tree: Tree): string[] {
  const read = () => Object(parseJson("package.json", tree.read("package.json") ?? "")["mindoff"]).kept;
  const kept: unknown = problemOf(read) ? undefined : read();
  return Array.isArray(kept) ? kept.map(String) : [];
}

/** Formats the merged JSON files that were in format, or were one line and so have no layout to keep. */
function formatMerged(tree: Tree, originals: readonly FileText[]): void {
  const format = (files: readonly FileText[]) => formatFiles(tree, files, () => true).texts;
  const formatted = format(originals);
  const merged = originals
    .filter(({ text }, at) => text === formatted[at] || !text.trim().includes("\n"))
    .map(({ path }) => ({ path, text: tree.read(path) ?? "" }));
  const texts = format(merged);
  for (const [at, { path, text }] of merged.entries()) tree.write(path, texts[at] ?? text);
}

/** Stages a project's files around the ones that the folder has, and says which those are. */
export function stageAround(tree: Tree, files: ReadonlyMap<string, string>) {
  const present = [...files.keys()].filter((path) => tree.exists(path));
  const hasFormatter = usesPrettier(tree) || tree.exists("biome.jsonc");
  const warnings: string[] = [];
  const originals = present
    .filter((path) => MERGES[path] && path.endsWith(".json"))
    .map((path) => ({ path, text: tree.read(path) ?? "" }));
  for (const [path, content] of files) {
    const merge = MERGES[path];
    if (!present.includes(path)) {
      if (path !== "biome.json" || !hasFormatter)
        tree.create(path, content, { mode: path === ".env" ? 0o600 : undefined });
    } else if (merge) {
      const merged = merge(tree.read(path) ?? "", content, (message) => warnings.push(message));
      tree.write(path, merged);
    }
  }
  if (present.length === 0) return { present, warnings };

  const kept = [...present, ...LOCK_FILES.filter((path) => tree.exists(path))];
  tree.write(
    "package.json",
    setJson("package.json", tree.read("package.json") ?? "", ["mindoff", "kept"], kept),
  );
  // A package.json that is new has just had its list of kept files added.
  if (!present.includes("package.json")) originals.push({ path: "package.json", text: "" });
  formatMerged(tree, originals);
  const untouched = present.filter((path) => !MERGES[path]);
  if (untouched.length > 0) warnings.unshift(`Kept your own ${untouched.join(", ")}.`);
  if (present.includes("server.ts"))
    warnings.push(
      "`mindoff dev` and `mindoff start` serve the `server` that server.ts exports, so export yours by that name.",
    );
  if (present.includes(".dockerignore") && !present.includes("Dockerfile"))
    warnings.push(
      "Before you build the Dockerfile, see that .dockerignore lists .env, data and node_modules.",
    );
  return { present, warnings };
}

/** The file that starts the folder's own Elysia app, looked for at the top and in src/. */
function findHost(tree: Tree): string | undefined {
  const paths = [
    ...tree.list("."),
    ...(tree.isFolder("src") ? tree.list("src").map((name) => `src/${name}`) : []),
  ];
  const textOf = (path: string) =>
    problemOf(() => tree.readLoosely(path)) ? "" : (tree.readLoosely(path) ?? "");
  const hosts = paths.filter((path) => isScript(path) && /\bnew Elysia\b/.test(textOf(path)));
  return hosts.find((path) => textOf(path).includes(".listen(")) ?? hosts[0];
}

/** How to mount mindoff, if the folder has an Elysia app. Ask before anything is staged. */
export function mountAdvice(tree: Tree): string | undefined {
  const host = findHost(tree);
  const manifest = tree.read("package.json") ?? "";
  if (!host && !/"elysia"\s*:/.test(manifest)) return undefined;
  return [
    `To serve it from your Elysia app, add this to ${host ?? "the file that starts it"}, before .listen():`,
    '  import { createServer } from "mindoff";',
    `  import settings from ${JSON.stringify(importPath(host ?? "index.ts", SETTINGS_FILE))};`,
    "  app.use(createServer(settings));",
  ].join("\n");
}
