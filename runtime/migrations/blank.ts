import { listMigrations, nextName, writeMigration } from "./files/folder.ts";

const SQL = "-- mindoff:up\n\n-- mindoff:down\n";

const SCRIPT = `import { defineMigration } from "mindoff";

export default defineMigration({
  async up() {
    throw new Error("Write this migration first. up() receives { query, execute, dialect }.");
  },
});
`;

/** Writes a migration for a person to fill in, and gives its paths. */
export function writeBlankMigration(root: string, title: string, kind: "sql" | "script"): string[] {
  const name = nextName(listMigrations(root), title);
  return writeMigration(root, name, kind === "sql" ? { sqlite: SQL, postgresql: SQL } : { script: SCRIPT });
}
