import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { STATE_FOLDER } from "../../../generators/edit/lock.ts";

export const HISTORY_SIZE = 1000;

const fileOf = (root: string) => join(root, STATE_FOLDER, "shell-history");

/** The latest line comes first, as readline keeps them. */
export function readHistory(root: string): string[] {
  return existsSync(fileOf(root)) ? readFileSync(fileOf(root), "utf8").split("\n").filter(Boolean) : [];
}

export function saveHistory(root: string, lines: readonly string[]): void {
  try {
    mkdirSync(dirname(fileOf(root)), { recursive: true });
    // A line may hold a password.
    writeFileSync(fileOf(root), lines.join("\n"), { mode: 0o600 });
  } catch {
    // A project on a read-only disk still has its shell.
  }
}
