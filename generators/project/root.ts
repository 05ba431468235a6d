import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { readContent } from "../edit/disk.ts";
import { GeneratorError } from "../errors.ts";

export const SETTINGS_FILE = "config/settings.ts";

function mentions(file: string, pattern: RegExp): boolean {
  return pattern.test(readContent(file, true)?.text ?? "");
}

// Other frameworks have a config/settings.ts too, and `nuke` must never mistake one for ours.
function isProjectRoot(folder: string): boolean {
  const settings = join(folder, SETTINGS_FILE);
  return (
    existsSync(settings) &&
    (mentions(join(folder, "package.json"), /"mindoff"\s*:/) || mentions(settings, /from\s*["']mindoff["']/))
  );
}

/**
 * The nearest folder, from `cwd` upwards, that is a mindoff project. With `interrupted`, one also
 * counts that a killed `init` or `nuke` left without its settings.
 */
export function findProjectRoot(cwd: string, { interrupted = false } = {}): string | undefined {
  for (let folder = resolve(cwd); ; folder = dirname(folder)) {
    if (isProjectRoot(folder)) return folder;
    if (interrupted && existsSync(join(folder, ".mindoff", "pending"))) return folder;
    if (folder === dirname(folder)) return undefined;
  }
}

export function requireProjectRoot(cwd: string): string {
  const root = findProjectRoot(cwd);
  if (root) return root;
  throw new GeneratorError(
    `${resolve(cwd)} is not in a mindoff project: no folder from here up has mindoff's ${SETTINGS_FILE}.\nMove into a project, or start one with \`mindoff init <dir>\`.`,
  );
}
