import { type FSWatcher, readdirSync, watch } from "node:fs";
import { join } from "node:path";

const UNWATCHED_FOLDERS = ["node_modules", "data", "vendor", "dist", "coverage"];
const SOURCE_FILE = /(\.[cm]?[jt]sx?|^config.responses\.csv|^package\.json|^\.env(\.\w+)*)$/;
const TEST_FILE = /\.(test|spec)\.\w+$/;
const SETTLE_MS = 80;

/** Calls `onChange` once the project's source has changed and settled, whether or not the server imports it. */
export function watchProject(root: string, onChange: (paths: string[]) => void): () => void {
  const watchers = new Map<string, FSWatcher>();
  const changed = new Set<string>();
  let settling: Timer | undefined;

  function notice(path: string): void {
    if (!(SOURCE_FILE.test(path) || path.startsWith("migrations")) || TEST_FILE.test(path)) return;
    changed.add(path);
    clearTimeout(settling);
    settling = setTimeout(() => {
      onChange([...changed]);
      changed.clear();
    }, SETTLE_MS);
  }

  function watchFolder(folder: string): void {
    watchers.get(folder)?.close();
    const watcher = watch(join(root, folder), { recursive: true }, (_event, file) =>
      notice(join(folder, file ?? "")),
    );
    // A folder that is removed while watched reports an error; the root's watcher sees it come back.
    watcher.on("error", () => watcher.close());
    watchers.set(folder, watcher);
  }

  const sourceFolders = () =>
    readdirSync(root, { withFileTypes: true })
      .filter(
        (entry) =>
          entry.isDirectory() && !entry.name.startsWith(".") && !UNWATCHED_FOLDERS.includes(entry.name),
      )
      .map(({ name }) => name);

  // One recursive watch of the root would hold every folder of node_modules.
  for (const folder of sourceFolders()) watchFolder(folder);
  const rootWatcher = watch(root, (event, file) => {
    if (file && event === "rename" && sourceFolders().includes(file)) watchFolder(file);
    notice(file ?? "");
  });

  return () => {
    clearTimeout(settling);
    for (const watcher of [rootWatcher, ...watchers.values()]) watcher.close();
  };
}
