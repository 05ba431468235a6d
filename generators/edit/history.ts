import fs from "node:fs";
import { join } from "node:path";
import { GeneratorError } from "../errors.ts";
import { readContent } from "./disk.ts";
import type { Run } from "./journal.ts";
import { STATE_FOLDER } from "./lock.ts";
import type { FileChange } from "./tree.ts";

/** `undo` reaches this many runs back. */
export const HISTORY_LENGTH = 50;

export const historyFolder = (root: string) => join(root, STATE_FOLDER, "history");
const ledgerFile = (root: string) => join(root, STATE_FOLDER, "generated.log");

/** The file names of the recorded runs, oldest first. */
export function recordedRuns(root: string): string[] {
  const folder = historyFolder(root);
  return fs.existsSync(folder)
    ? fs
        .readdirSync(folder)
        .filter((name) => /^\d{8}\.json$/.test(name))
        .sort()
    : [];
}

export function nextRecord(root: string): string {
  const number = Number.parseInt(recordedRuns(root).at(-1) ?? "0", 10) + 1;
  return join(historyFolder(root), `${String(number).padStart(8, "0")}.json`);
}

export function lastRun(root: string): (Run & { record: string }) | undefined {
  const record = recordedRuns(root).at(-1);
  if (!record) return undefined;
  try {
    return { ...JSON.parse(fs.readFileSync(join(historyFolder(root), record), "utf8")), record };
  } catch {
    throw new GeneratorError(
      `${STATE_FOLDER}/history/${record} is damaged. Delete it to reach the runs before it.`,
    );
  }
}

export function trimHistory(root: string): void {
  for (const record of recordedRuns(root).slice(0, -HISTORY_LENGTH))
    fs.rmSync(join(historyFolder(root), record));
}

// Layout is left out, so that running a formatter does not count as an edit.
function fingerprint(text: string | null): string {
  return text === null ? "-" : Bun.hash(text.replace(/[\s,;"'()]/g, "")).toString(36);
}

/** Notes what generators wrote, to tell it later from what the user wrote. */
export function noteGenerated(root: string, changes: readonly FileChange[]): void {
  const lines = changes
    .filter(({ after, verbatim }) => after !== null && !verbatim)
    .map(({ path, before, after }) => `${fingerprint(before)} ${fingerprint(after)} ${path}\n`);
  if (lines.length > 0) fs.appendFileSync(ledgerFile(root), `${lines.join("")}\n`);
}

/** Whether the run that last created the file at `path` also created the one at `other`. */
export function createdTogether(root: string, path: string, other: string): boolean {
  const runs = readContent(ledgerFile(root), true)?.text.split("\n\n") ?? [];
  const creator = (file: string) =>
    runs.findLastIndex((run) =>
      run.split("\n").some((line) => line.startsWith("- ") && line.endsWith(` ${file}`)),
    );
  return creator(path) >= 0 && creator(path) === creator(other);
}

export type Origin = "generated" | "edited" | "unknown";

/** Tells whether a file's content came from generators alone. A fresh clone has no record of any. */
export function readOrigins(root: string): (path: string, text: string) => Origin {
  const generated = new Map<string, Set<string>>();
  for (const line of readContent(ledgerFile(root), true)?.text.split("\n") ?? []) {
    const [, before = "", after = "", path = ""] = /^(\S+) (\S+) (.+)$/.exec(line) ?? [];
    if (before === "-") generated.set(path, (generated.get(path) ?? new Set<string>()).add(after));
    else if (generated.get(path)?.has(before)) generated.get(path)?.add(after);
  }
  return (path, text) => {
    const prints = generated.get(path);
    return !prints ? "unknown" : prints.has(fingerprint(text)) ? "generated" : "edited";
  };
}
