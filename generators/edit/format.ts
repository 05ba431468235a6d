import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { problemOf, reasonOf } from "../errors.ts";
import { type FileText, formatWithPrettier, usesPrettier } from "./prettier.ts";
import { isScript } from "./source.ts";
import { type FileChange, Tree } from "./tree.ts";

const CONFIG_FILES = ["biome.json", "biome.jsonc"];
const FALLBACK_SETTINGS = { formatter: { indentStyle: "space", lineWidth: 100 } };

/** Biome's own program. Its Node wrapper takes several times as long to start. */
export function biomeBinaries(): string[] {
  const { platform, arch } = process;
  const program = platform === "win32" ? "biome.exe" : "biome";
  return ["", "-musl"].flatMap((libc) => {
    try {
      const wrapper = dirname(Bun.resolveSync("@biomejs/biome/package.json", import.meta.dir));
      const manifest = Bun.resolveSync(`@biomejs/cli-${platform}-${arch}${libc}/package.json`, wrapper);
      return [join(dirname(manifest), program)];
    } catch {
      return [];
    }
  });
}

function runBiome(folder: string, paths: readonly string[]): boolean {
  const flags = ["--write", "--vcs-enabled=false", "--no-errors-on-unmatched"];
  return biomeBinaries().some((binary) => {
    try {
      const cmd = [binary, "format", ...flags, ...paths.map((path) => `./${path}`)];
      return Bun.spawnSync({ cmd, cwd: folder, stdio: ["ignore", "ignore", "ignore"] }).success;
    } catch {
      // A build for the other C library does not start.
      return false;
    }
  });
}

/** The parts of Biome's settings that bear on formatting, made to work from another folder. */
function portableSettings(root: string, text: string): object {
  const settings = Bun.JSONC.parse(text.trim()) as Record<string, unknown> & { extends?: string[] };
  const { formatter, javascript, files, overrides } = settings;
  const locate = (base: string) =>
    existsSync(resolve(root, base)) ? resolve(root, base) : Bun.resolveSync(base, root);
  return { formatter, javascript, files, overrides, extends: settings.extends?.map(locate) };
}

/** Formats files in `folder` as the project would, and gives a warning if its settings cannot be used. */
function formatFolder(tree: Tree, folder: string, paths: readonly string[]): string | undefined {
  const formatWith = (settings: object) => {
    writeFileSync(join(folder, "biome.json"), JSON.stringify(settings));
    if (!runBiome(folder, paths)) throw new Error("Biome failed.");
  };
  const name = CONFIG_FILES.find((file) => tree.exists(file));
  if (name && !problemOf(() => formatWith(portableSettings(tree.root, tree.read(name) ?? ""))))
    return undefined;
  if (problemOf(() => formatWith(FALLBACK_SETTINGS)))
    return "Biome did not run, so new code is not formatted.";
  return name && `${name} could not be used, so new code has the default format.`;
}

interface Formatted {
  texts: string[];
  warning?: string | undefined;
}

/** In one run of Biome, which gets only the files that `takes` picks. */
function formatWithBiome(tree: Tree, files: readonly FileText[], takes: typeof isScript): Formatted {
  const paths = files.map(({ path }) => path).filter(takes);
  if (paths.length === 0) return { texts: files.map(({ text }) => text) };
  const folder = mkdtempSync(join(tmpdir(), "mindoff-format-"));
  try {
    for (const { path, text } of files.filter(({ path }) => takes(path))) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), text);
    }
    const warning = formatFolder(tree, folder, paths);
    const texts = files.map(({ path, text }) =>
      takes(path) ? readFileSync(join(folder, path), "utf8") : text,
    );
    return { texts, warning };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Files, each path once, as the project's formatter would leave them. */
export function formatFiles(tree: Tree, files: readonly FileText[], takes = isScript): Formatted {
  if (files.length === 0 || !usesPrettier(tree)) return formatWithBiome(tree, files, takes);
  try {
    return { texts: formatWithPrettier(tree.root, files) };
  } catch (error) {
    const warning = `Prettier did not run (${reasonOf(error)}), so format the new code yourself.`;
    return { ...formatWithBiome(tree, files, takes), warning };
  }
}

/** Formats new files that were written without a plan, where the project uses Prettier. */
export function formatStored(root: string, paths: readonly string[]): void {
  const tree = new Tree(root);
  if (!usesPrettier(tree)) return;
  const files = paths.map((path) => ({ path, text: tree.read(path) ?? "" }));
  const { texts } = formatFiles(tree, files);
  for (const [at, { path, text }] of files.entries()) writeFileSync(join(root, path), texts[at] ?? text);
}

/** One side of each change, formatted, by path. */
function formatSide(tree: Tree, changes: readonly FileChange[], side: "before" | "after") {
  const files = changes.flatMap(({ path, [side]: text }) => (text === null ? [] : { path, text }));
  const { texts, warning } = formatFiles(tree, files);
  return { texts: new Map(files.map(({ path }, at) => [path, texts[at]])), warning };
}

/**
 * Formats new files. An edited file is formatted only if it was in format before, so that the
 * formatter can touch nothing but the edit.
 */
export function formatChanges(
  tree: Tree,
  staged: readonly FileChange[],
): { changes: FileChange[]; warnings: string[] } {
  const written = staged.filter(({ verbatim, encoding }) => !verbatim && encoding !== "binary");
  const { texts: formatted, warning } = formatSide(tree, written, "after");
  // Most edits are in format as they are, and then the earlier text need not be looked at.
  const reflowed = written.filter(({ path, after }) => after !== null && formatted.get(path) !== after);
  const earlier = formatSide(tree, reflowed, "before").texts;
  const changes = staged.map((change) => {
    const after = formatted.get(change.path);
    const wasInFormat = change.before === null || earlier.get(change.path) === change.before;
    return after !== undefined && wasInFormat ? { ...change, after } : change;
  });
  return { changes, warnings: warning ? [warning] : [] };
}
