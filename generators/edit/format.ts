import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { isScript } from "./source.ts";
import type { FileChange, Tree } from "./tree.ts";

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

/** The project's Biome settings, made to work from another folder; undefined if they do not load. */
function projectSettings(tree: Tree): object | undefined {
  try {
    const text = CONFIG_FILES.map((file) => tree.read(file)).find(Boolean) ?? "";
    const {
      formatter,
      javascript,
      files,
      overrides,
      extends: bases = [],
    } = Bun.JSONC.parse(text.trim()) as Record<string, unknown>;
    const locate = (base: string) =>
      existsSync(resolve(tree.root, base)) ? resolve(tree.root, base) : Bun.resolveSync(base, tree.root);
    return { formatter, javascript, files, overrides, extends: (bases as string[]).map(locate) };
  } catch {
    return undefined;
  }
}

/** One side of each change, by path, as the project's settings would format it, in one run of Biome. */
function formatTexts(
  tree: Tree,
  changes: readonly FileChange[],
  side: "before" | "after",
): Map<string, string> {
  const texts = new Map(
    changes.flatMap((change) => (change[side] === null ? [] : [[change.path, change[side]]])),
  );
  if (texts.size === 0) return texts;
  const folder = mkdtempSync(join(tmpdir(), "mindoff-format-"));
  try {
    for (const [path, text] of texts) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), text);
    }
    // Settings that are broken must not stop a generator.
    for (const settings of [projectSettings(tree), FALLBACK_SETTINGS]) {
      if (!settings) continue;
      writeFileSync(join(folder, "biome.json"), JSON.stringify(settings));
      if (runBiome(folder, [...texts.keys()])) break;
    }
    return new Map([...texts.keys()].map((path) => [path, readFileSync(join(folder, path), "utf8")]));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/**
 * Formats new files. An edited file is formatted only if it was in format before, so that the
 * formatter can touch nothing but the edit.
 */
export function formatChanges(tree: Tree, changes: readonly FileChange[]): FileChange[] {
  const scripts = changes.filter(({ path, verbatim }) => !verbatim && isScript(path));
  const formatted = formatTexts(tree, scripts, "after");
  // Most edits are in format as they are, and then the earlier text need not be looked at.
  const reflowed = scripts.filter(({ path, after }) => after !== null && formatted.get(path) !== after);
  const earlier = formatTexts(tree, reflowed, "before");
  return changes.map((change) => {
    const after = formatted.get(change.path);
    const wasInFormat = change.before === null || earlier.get(change.path) === change.before;
    return after !== undefined && wasInFormat ? { ...change, after } : change;
  });
}
