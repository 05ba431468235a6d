import { existsSync } from "node:fs";
import { dirname, join, posix, relative, sep } from "node:path";
import { readContent } from "../edit/disk.ts";
import { parseJson } from "../edit/json.ts";
import { problemOf } from "../errors.ts";

/** The `workspaces` of a folder's package.json. One that does not parse is not this project's to mend. */
function patternsOf(folder: string): string[] {
  const path = join(folder, "package.json");
  const read = () => parseJson(path, readContent(path, true)?.text ?? "")["workspaces"];
  const workspaces = !existsSync(path) || problemOf(read) ? undefined : read();
  const patterns: unknown = Array.isArray(workspaces) ? workspaces : Object(workspaces).packages;
  return Array.isArray(patterns) ? patterns.map(String) : [];
}

/** The folder above a project whose package.json lists it under `workspaces`. The project need not exist yet. */
export function findWorkspaceRoot(root: string): string | undefined {
  for (let folder = dirname(root); ; folder = dirname(folder)) {
    const path = relative(folder, root).replaceAll(sep, "/");
    const matches = (pattern: string) =>
      new Bun.Glob(posix.normalize(pattern.replace(/^!/, "")).replace(/\/$/, "")).match(path);
    const last = patternsOf(folder).findLast(matches);
    if (last !== undefined && !last.startsWith("!")) return folder;
    if (folder === dirname(folder)) return undefined;
  }
}
