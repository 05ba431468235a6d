import type { Database } from "../handle.ts";
import type { ModelDescription } from "../models/description.ts";
import { createSchemaSql } from "./ddl.ts";
import { quote, quoteText } from "./names.ts";
import { describeTables } from "./tables.ts";

const tableNames = (models: readonly ModelDescription[]) =>
  models.flatMap(({ table, fields }) => [
    table,
    ...fields.flatMap(({ relation }) => relation?.join?.table ?? []),
  ]);

async function runScript(database: Database, statements: readonly string[]): Promise<void> {
  if (statements.length === 0) return;
  const script = statements.join(";\n");
  if (database.dialect === "postgresql") await database.withPostgres((client) => client.query(script));
  else await database.withSqlite((handle) => handle.run(script));
}

async function runUnchecked(database: Database, statements: readonly string[]): Promise<void> {
  await database.withSqlite(async (handle) => {
    handle.run("pragma foreign_keys = off");
    await runScript(database, statements).finally(() => handle.run("pragma foreign_keys = on"));
  });
}

export function createTables(database: Database, models: readonly ModelDescription[]): Promise<void> {
  return runScript(database, createSchemaSql(describeTables(models), database.dialect));
}

export function dropTables(database: Database, models: readonly ModelDescription[]): Promise<void> {
  const drops = tableNames(models).map((table) => `drop table if exists ${quote(table)}`);
  if (database.dialect === "sqlite") return runUnchecked(database, drops);
  return runScript(
    database,
    drops.map((drop) => `${drop} cascade`),
  );
}

export function clearTables(database: Database): Promise<void> {
  const deletes = tableNames(database.models).map((table) => `delete from ${quote(table)}`);
  const counted = database.models
    .filter(({ idKind }) => idKind === "int")
    .map(({ table }) => quoteText(table));
  if (database.dialect === "sqlite") {
    return runUnchecked(database, [
      ...deletes,
      ...counted.map((name) => `delete from sqlite_sequence where name = ${name}`),
    ]);
  }
  // On small tables this is far quicker than truncate.
  const restarts = counted.map((name) => `select setval(pg_get_serial_sequence(${name}, 'id'), 1, false)`);
  return runScript(database, ["set constraints all deferred", ...deletes, ...restarts]);
}
