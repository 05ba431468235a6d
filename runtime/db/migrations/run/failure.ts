import { MindoffError } from "../../../rules/errors.ts";
import type { MigrationDialect, Refusal } from "../../dialects/migrations.ts";
import type { Statement } from "../files/sql-file.ts";

const REDO = "delete this migration's files and run `mindoff makemigrations` again";

const REVERT_HINT =
  "Some rows do not fit the earlier schema. Correct or delete them, and run `mindoff migrate --down` again.";

const SHELL_HINT =
  '`mindoff shell` opens meanwhile, and can change the rows: `await em.execute("update …")`.';

/** Rows that were found not to fit before the database was asked. Its message names them, and the remedy. */
export class UnfitRowsError extends Error {}

function isDueToRows(error: unknown, refusal: Refusal | undefined, title: string): boolean {
  // A column that is not there yet cannot be filled.
  if (refusal === "null") return !title.startsWith("Add ");
  return error instanceof UnfitRowsError || (!!refusal && refusal !== "busy" && refusal !== "right");
}

function hintFor(refusal: Refusal, title: string, isRevert: boolean): string {
  if (refusal === "busy")
    return "Another connection went on holding the table. Try again when it has finished.";
  if (refusal === "right")
    return "Run `mindoff migrate` as a role that owns the tables and has CREATE on their schema. The server's role needs neither.";
  if (isRevert) return REVERT_HINT;
  const subject = /^(?:Add|Change) (\S+\/\w+\.\w+)/.exec(title)?.[1] ?? "app/Model.field";
  switch (refusal) {
    case "null":
      return `The table has rows, and they need a value for the required field. Give the field a default or null: true, or pass --fill ${subject}=VALUE: ${REDO}.`;
    case "unique":
      return "Some rows share a value that must be unique. Give them different values, and run `mindoff migrate` again. If the field is new, add it with null: true and no default, and fill it in a migration of its own.";
    case "value":
      return /its allowed values| to enum|" becomes "/.test(title)
        ? `A stored value does not fit the field's new values. To give those rows another, pass --rename ${subject}.OLD=NEW: ${REDO}.`
        : "A stored value does not fit the field's new type or limits. Correct those rows, and run `mindoff migrate` again.";
    case "reference":
      return "Some rows would point to a row that does not exist. Correct or delete them, and run `mindoff migrate` again.";
  }
}

export interface Place {
  /** The file, or the name of one of mindoff's own migrations. */
  path: string;
  statement?: Statement | undefined;
  inTransaction: boolean;
  isRevert: boolean;
}

/** Says where a migration failed, what became of the database, and what to do. */
export function migrationFailure(
  dialect: MigrationDialect,
  error: unknown,
  { path, statement, inTransaction, isRevert }: Place,
): MindoffError {
  const { stack } = Object(error) as { stack?: unknown };
  // A script's line is in the stack of what it threw.
  const line = statement?.line ?? Number.parseInt(String(stack).split(`${path}:`)[1] ?? "", 10);
  const { reason, refusal } = dialect.explain(error);
  const lines = [
    `${path} failed${line ? ` on line ${line}` : ""}${statement?.title ? ` (${statement.title})` : ""}:`,
    `  ${reason.replace(/\.$/, "")}.`,
    inTransaction
      ? "It was rolled back, so it changed nothing."
      : "It has no transaction, so its earlier statements stay. Undo them before running it again.",
    ...(refusal ? [hintFor(refusal, statement?.title ?? "", isRevert)] : []),
    ...(isDueToRows(error, refusal, statement?.title ?? "") ? [SHELL_HINT] : []),
  ];
  return new MindoffError(lines.join("\n"), { cause: error });
}
