import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { isScript } from "./source.ts";
import type { FileChange, Tree } from "./tree.ts";

const CONFIG_FILES = ["biome.json", "biome.jsonc"];
const FALLBACK_CONFIG = JSON.stringify({ formatter: { indentStyle: "space", lineWidth: 100 } });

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

/** Formats texts as the project's Biome settings would at those paths, in one run of Biome. */
export function formatTexts(tree: Tree, texts: ReadonlyMap<string, string>): Map<string, string> {
  if (texts.size === 0) return new Map();
  const folder = mkdtempSync(join(tmpdir(), "mindoff-format-"));
  try {
    for (const [path, text] of texts) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), text);
    }
    const name = CONFIG_FILES.find((file) => tree.exists(file));
    // Settings that are broken, or that extend another file, do not load here.
    for (const config of [name && tree.read(name), FALLBACK_CONFIG]) {
      if (!config) continue;
      writeFileSync(join(folder, name ?? "biome.json"), config);
      if (runBiome(folder, [...texts.keys()])) break;
    }
    return new Map([...texts.keys()].map((path) => [path, readFileSync(join(folder, path), "utf8")]));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

const beforePath = (path: string) => path.replace(/[^/]*$/, (name) => `before.${name}`);

/**
 * Formats new files. An edited file is formatted only if it was in format before, so that the
 * formatter can touch nothing but the edit.
 */
export function formatChanges(tree: Tree, changes: readonly FileChange[]): FileChange[] {
  const texts = new Map<string, string>();
  for (const { path, before, after, verbatim } of changes) {
    if (after === null || verbatim || !isScript(path)) continue;
    texts.set(path, after);
    if (before !== null) texts.set(beforePath(path), before);
  }
  const formatted = formatTexts(tree, texts);
  return changes.map((change) => {
    const after = formatted.get(change.path);
    const wasInFormat = change.before === null || formatted.get(beforePath(change.path)) === change.before;
    return after !== undefined && wasInFormat ? { ...change, after } : change;
  });
}
