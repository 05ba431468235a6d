import { MindoffError, messageOf } from "../../../rules/errors.ts";
import { importSource } from "../../../rules/executable.ts";
import { ADAPTERS } from "../../dialects/index.ts";
import type { Dialect } from "../../sql/table.ts";
import type { MigrationScript } from "../define-migration.ts";
import { type Migration, pathOf, readPart } from "../files/folder.ts";
import { parseSqlFile, type Section } from "../files/sql-file.ts";
import type { KitSchema } from "../kit-schema.ts";

/** One direction of a migration: its statements, or a script's function. */
export interface Direction extends Section {
  script?: MigrationScript["up"];
}

/** A migration that is ready to run on one dialect. */
export interface Runnable {
  name: string;
  isBuiltin: boolean;
  path: string;
  checksum: string;
  source: string | null;
  up: Direction;
  down: Direction | undefined;
}

export function builtinMigrations(kits: readonly KitSchema<never>[], dialect: Dialect): Runnable[] {
  return kits.flatMap((kit) =>
    (kit.migrations ?? []).map((migration) => ({
      name: `${kit.name}/${migration.name}`,
      isBuiltin: true,
      path: `mindoff's migration ${kit.name}/${migration.name}`,
      checksum: "",
      source: null,
      up: { statements: migration[dialect].map((sql) => ({ sql })), warnings: [], inTransaction: true },
      down: undefined,
    })),
  );
}

export function sqlMigration(name: string, source: string, dialect: Dialect): Runnable {
  const path = pathOf(name, dialect);
  const { up, down } = parseSqlFile(source, dialect, path);
  // Layout and comments may change without making it another migration.
  const code = up.statements.map(({ sql }) =>
    ADAPTERS[dialect]
      .tokenize(sql)
      .flatMap(({ kind, text }) => (kind === "comment" ? [] : kind === "word" ? text.toLowerCase() : text)),
  );
  return {
    name,
    isBuiltin: false,
    path,
    checksum: Bun.SHA256.hash(JSON.stringify(code), "hex"),
    source,
    up,
    down,
  };
}

export function readSqlMigration(root: string, name: string, dialect: Dialect): Runnable {
  return sqlMigration(name, readPart(root, name, dialect), dialect);
}

export async function loadMigration(
  root: string,
  { name, parts }: Migration,
  dialect: Dialect,
): Promise<Runnable> {
  if (!parts.has("script")) return readSqlMigration(root, name, dialect);
  const path = pathOf(name, "script");
  const loaded: { default?: MigrationScript } = await importSource(root, path).catch((error) => {
    throw new MindoffError(`${path} cannot be loaded: ${messageOf(error)}`, { cause: error });
  });
  const script = loaded.default;
  if (typeof script?.up !== "function") {
    throw new MindoffError(`${path} needs a default export: export default defineMigration({ up() {…} }).`);
  }
  const direction = (work: MigrationScript["up"]) => ({
    statements: [],
    warnings: [],
    inTransaction: true,
    script: work,
  });
  const down = script.down && direction(script.down);
  return { name, isBuiltin: false, path, checksum: "", source: null, up: direction(script.up), down };
}

const ADDS = /^(?:create\s+(?:table|index|unique\s+index)|alter\s+table\s+\S+\s+add)\s/i;

/** Judged by the statements themselves, since a file may have been edited. */
export function addsOnly({ up }: Runnable): boolean {
  return !up.script && up.statements.every(({ sql }) => ADDS.test(sql));
}
