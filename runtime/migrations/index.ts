export { defineMigration, type MigrationContext } from "./define-migration.ts";
