import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { isExecutable, sourceFolder } from "../../rules/executable.ts";

export const SETTINGS_FILE = "config/settings.ts";

function rootAbove(folder: string): string | undefined {
  if (existsSync(join(folder, SETTINGS_FILE))) return folder;
  return dirname(folder) === folder ? undefined : rootAbove(dirname(folder));
}

/** The project that holds the running script, else the one that holds the working folder, else that folder. */
export function findProjectRoot(): string {
  if (isExecutable()) return process.cwd();
  const script = Bun.main.includes("node_modules") ? undefined : rootAbove(dirname(Bun.main));
  return script ?? rootAbove(process.cwd()) ?? process.cwd();
}

export function packageName(root: string): string {
  try {
    const { name } = JSON.parse(readFileSync(join(sourceFolder(root), "package.json"), "utf8").trimStart());
    if (typeof name === "string" && name) return name;
  } catch {
    // A project mounted in another app may have no package.json of its own.
  }
  return basename(root);
}
