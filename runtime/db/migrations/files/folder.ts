import { isUtf8 } from "node:buffer";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { MindoffError, messageOf, problemsError } from "../../../rules/errors.ts";
import { sourceFolder } from "../../../rules/executable.ts";
import { DIALECTS } from "../../dialects/index.ts";
import type { Dialect } from "../../sql/table.ts";

/** The files that one migration may have. A script stands alone; the two SQL files come together. */
export type Part = Dialect | "changes" | "script";

const PLACES: Record<Part, { folder: string; ending: string }> = {
  changes: { folder: "migrations/changes", ending: ".jsonl" },
  sqlite: { folder: "migrations/sqlite", ending: ".sql" },
  postgresql: { folder: "migrations/postgresql", ending: ".sql" },
  script: { folder: "migrations", ending: ".ts" },
};
const PARTS = Object.keys(PLACES) as Part[];
const NAME = /^\d{14}_\w+$/;

export interface Migration {
  /** `20300131120000_add_post_title`. Names sort in the order of writing. */
  name: string;
  parts: ReadonlySet<Part>;
}

export const pathOf = (name: string, part: Part) => `${PLACES[part].folder}/${name}${PLACES[part].ending}`;

export function listMigrations(root: string): Migration[] {
  const found = new Map<string, Set<Part>>();
  const problems: string[] = [];
  for (const part of PARTS) {
    const { folder, ending } = PLACES[part];
    const path = join(sourceFolder(root), folder);
    const files = existsSync(path) ? readdirSync(path) : [];
    for (const file of files.filter((each) => each.toLowerCase().endsWith(ending) && !each.startsWith("."))) {
      const name = file.slice(0, -ending.length);
      if (NAME.test(name) && file.endsWith(ending)) found.set(name, (found.get(name) ?? new Set()).add(part));
      // Scripts may keep shared code beside them.
      else if (part !== "script" || /^\d/.test(file)) {
        problems.push(
          `${folder}/${file} is not named like 20300131120000_add_title${ending}. Rename or remove it.`,
        );
      }
    }
  }
  const migrations = [...found.keys()]
    .sort()
    .map((name) => ({ name, parts: found.get(name) ?? new Set<Part>() }));
  problems.push(...migrations.flatMap(partProblems));
  if (problems.length > 0) throw problemsError("The migrations folder", problems);
  return migrations;
}

function partProblems({ name, parts }: Migration): string[] {
  if (parts.has("script")) {
    return parts.size > 1
      ? [`${pathOf(name, "script")} has the name of an SQL migration. Rename one of them.`]
      : [];
  }
  const present = [...parts].map((part) => pathOf(name, part)).join(" and ");
  return DIALECTS.filter((dialect) => !parts.has(dialect)).map(
    (dialect) => `${pathOf(name, dialect)} is missing. Restore it, or delete ${present} too.`,
  );
}

/** The text of a file, however an editor or git saved it. An unmarked code page is refused, not guessed. */
export function readPart(root: string, name: string, part: Part): string {
  const bytes = readFileSync(join(sourceFolder(root), pathOf(name, part)));
  const mark = bytes.subarray(0, 2).toHex();
  const encoding = mark === "fffe" ? "utf-16le" : mark === "feff" ? "utf-16be" : "utf-8";
  const text = new TextDecoder(encoding as Bun.Encoding).decode(bytes);
  if ((encoding === "utf-8" && !isUtf8(bytes)) || text.includes("\0")) {
    throw new MindoffError(`${pathOf(name, part)} is not saved as UTF-8. Save it as UTF-8, and try again.`);
  }
  return text.replace(/\r\n?/g, "\n");
}

/** A name that sorts after every migration so far, even if this clock is behind the one that named them. */
export function nextName(migrations: readonly Migration[], title: string, now = new Date()): string {
  const stamp = BigInt(now.toISOString().replace(/\D/g, "").slice(0, 14));
  const last = BigInt(migrations.at(-1)?.name.slice(0, 14) ?? 0);
  return `${stamp > last ? stamp : last + 1n}_${title}`;
}

/** Writes all of a migration's files or none, and gives their paths. */
export function writeMigration(root: string, name: string, texts: Partial<Record<Part, string>>): string[] {
  const paths: string[] = [];
  try {
    for (const part of PARTS) {
      const [text, path] = [texts[part], pathOf(name, part)];
      if (text === undefined) continue;
      mkdirSync(dirname(join(root, path)), { recursive: true });
      paths.push(path);
      writeFileSync(join(root, path), text);
    }
  } catch (error) {
    for (const path of paths) rmSync(join(root, path), { force: true });
    throw new MindoffError(`The migration could not be written: ${messageOf(error)}`, { cause: error });
  }
  return paths;
}

export function deleteMigration(root: string, name: string): void {
  for (const part of PARTS) rmSync(join(root, pathOf(name, part)), { force: true });
}
