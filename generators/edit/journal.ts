import fs from "node:fs";
import { dirname, join } from "node:path";
import { GeneratorError } from "../errors.ts";
import { encode, leadsOutside, readContent } from "./disk.ts";
import { STATE_FOLDER } from "./lock.ts";
import type { FileChange } from "./tree.ts";

/** One generator run. It is the journal while it is being written, and the undo record after. */
export interface Run {
  command: string;
  changes: FileChange[];
  /** The folders that the run made, parents first. */
  folders: string[];
}

const pendingFolder = (root: string) => join(root, STATE_FOLDER, "pending");
export const journalFile = (root: string) => join(pendingFolder(root), "journal.json");

export function hasPendingRun(root: string): boolean {
  return fs.existsSync(pendingFolder(root));
}

/** What is at a change's path now. An edit goes through a link; a creation or deletion does not. */
export function currentContent(root: string, { path, kind, encoding }: FileChange): string | null {
  if (encoding === "unread") return fs.lstatSync(join(root, path), { throwIfNoEntry: false }) ? "" : null;
  return readContent(join(root, path), kind === "modify")?.text ?? null;
}

function placeOf(root: string, { path, kind }: FileChange): string {
  return kind === "modify" ? fs.realpathSync(join(root, path)) : join(root, path);
}

export function missingFolders(root: string, changes: readonly FileChange[]): string[] {
  const missing = new Set<string>();
  for (const { path, kind } of changes) {
    if (kind !== "create") continue;
    for (let folder = dirname(path); !fs.existsSync(join(root, folder)); folder = dirname(folder))
      missing.add(folder);
  }
  return [...missing].sort();
}

/**
 * Writes a run, which stays revocable until its journal is moved or deleted. All content is written
 * aside first and then renamed into place, so that neither a full disk nor a kill leaves half a file,
 * and rolling back needs no free space.
 */
export function applyRun(root: string, run: Run): void {
  const pending = pendingFolder(root);
  fs.mkdirSync(pending);
  run.changes.forEach((change, number) => {
    const { after, encoding, kind } = change;
    const fresh = join(pending, `${number}.new`);
    if (after === null) return;
    if (encoding === "link") fs.symlinkSync(after, fresh);
    else fs.writeFileSync(fresh, encode({ text: after, encoding }));
    const mode = kind === "modify" ? fs.statSync(placeOf(root, change)).mode : change.mode;
    if (mode !== undefined && encoding !== "link") fs.chmodSync(fresh, mode);
    if (kind === "modify") fs.copyFileSync(placeOf(root, change), join(pending, `${number}.old`));
  });
  fs.writeFileSync(`${journalFile(root)}.new`, JSON.stringify(run));
  fs.renameSync(`${journalFile(root)}.new`, journalFile(root));

  for (const folder of run.folders) fs.mkdirSync(join(root, folder));
  run.changes.forEach((change, number) => {
    if (change.kind === "delete") fs.renameSync(placeOf(root, change), join(pending, `${number}.old`));
    else fs.renameSync(join(pending, `${number}.new`), placeOf(root, change));
  });
}

export function discardPending(root: string): void {
  fs.rmSync(pendingFolder(root), { recursive: true, force: true });
}

export function removeIfEmpty(folder: string): boolean {
  try {
    fs.rmdirSync(folder);
    return true;
  } catch {
    return false;
  }
}

function readJournal(root: string): Run | undefined {
  const journal = readContent(journalFile(root), true);
  try {
    return journal && JSON.parse(journal.text);
  } catch {
    throw new GeneratorError(
      `A generator was cut short, and its journal is damaged, as after a power cut.\nCheck the project with \`git status\`, and then delete ${STATE_FOLDER}/pending/. Its *.old files are the earlier contents.`,
    );
  }
}

/** Takes back an unfinished run, and returns it. A file that someone has edited since is left alone. */
export function rollBack(root: string): Run | undefined {
  if (!hasPendingRun(root)) return undefined;
  const run = readJournal(root);
  run?.changes.forEach((change, number) => {
    const old = join(pendingFolder(root), `${number}.old`);
    if (leadsOutside(root, dirname(change.path)) || currentContent(root, change) !== change.after) return;
    if (change.kind === "create") fs.unlinkSync(placeOf(root, change));
    else if (fs.lstatSync(old, { throwIfNoEntry: false })) fs.renameSync(old, placeOf(root, change));
  });
  for (const folder of run?.folders.toReversed() ?? []) removeIfEmpty(join(root, folder));
  discardPending(root);
  return run;
}
