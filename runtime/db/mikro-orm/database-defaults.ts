import { MindoffError } from "../../rules/errors.ts";
import type { ModelDescription } from "../models/description.ts";
import { ormName } from "../sql/stand-ins.ts";

type Data = Record<string, unknown>;

/**
 * Rows in their order, cut wherever they leave other columns to the database. One statement names a column for all
 * of its rows, and SQLite would store null for those that have no value.
 */
export function alikeInDefaults({ columns }: ModelDescription, rows: Data[]): Data[][] {
  const filled = columns.filter(({ databaseDefault }) => databaseDefault);
  if (filled.length === 0) return [rows];
  const runs: Data[][] = [];
  for (const row of rows) {
    const run = runs.at(-1);
    if (run && filled.every(({ name }) => (run[0]?.[name] === undefined) === (row[name] === undefined)))
      run.push(row);
    else runs.push([row]);
  }
  return runs;
}

/** For rows that must go in one statement. */
export function refuseMixedDefaults(model: ModelDescription, rows: Data[]): void {
  if (alikeInDefaults(model, rows).length <= 1) return;
  throw new MindoffError(
    `Some of these rows of ${model.label} leave a field to the database's default, and some do not. Write them in separate calls.`,
  );
}

/** MikroORM casts an `asText` column wherever it selects it, but not in what an insert returns. */
export function returningText({ columns }: ModelDescription): ((sql: string) => string) | undefined {
  const names = columns.filter(({ asText }) => asText).map(({ column }) => ormName(column));
  if (names.length === 0) return undefined;
  const cast = (quoted: string, name: string) =>
    names.includes(name) ? `cast(${quoted} as text) as ${quoted}` : quoted;
  return (sql) => sql.replace(/ returning [^()]+$/, (returned) => returned.replace(/["`](\w+)["`]/g, cast));
}
