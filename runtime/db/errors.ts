import { ApiError, type FieldError, MindoffValidationError } from "../rules/errors.ts";
import { type Invalid, NO_SUCH_ROW, NOT_NULL, notUniqueTogether } from "../rules/values/invalid.ts";
import { DatabaseUnavailableError } from "./connection/engine.ts";
import type { Failure } from "./dialects/adapter.ts";
import { failureOf } from "./dialects/index.ts";
import { type ModelDescription, tablesOf } from "./models/description.ts";
import { storedColumn } from "./models/stored-names.ts";
import { constraintName } from "./sql/names.ts";

const IN_DOUBT = {
  message:
    "The database was lost while saving, so the change may have been stored. Check before you send it again.",
  data: { may_be_stored: true },
};

export const fieldError = (path: string, { code, message }: Invalid): FieldError => ({ path, code, message });

type Counts = Record<string, number>;

/** `deletedCounts` says how many of each model's rows are soft-deleted, and so are not to be seen anywhere. */
export function protectedError(counts: Counts, deletedCounts: Counts = {}): ApiError {
  const deleted = Object.fromEntries(Object.entries(deletedCounts).filter(([, count]) => count > 0));
  const blockers = Object.entries(counts).map(
    ([label, count]) => `${count} of ${label}${deleted[label] ? ` (${deleted[label]} deleted)` : ""}`,
  );
  const message = `Nothing was deleted, because other rows depend on it${blockers.length > 0 ? `: ${blockers.join(", ")}` : ""}.`;
  if (Object.keys(deleted).length === 0)
    return new ApiError("PROTECTED", { message, data: { protected: counts } });
  return new ApiError("PROTECTED", {
    message: `${message} A deleted row can be restored, so it counts until it is purged.`,
    data: { protected: counts, deleted },
  });
}

/** A refusal that counts rows. One that comes from the database counts none. */
export const countsBlockers = (error: unknown): boolean =>
  error instanceof ApiError &&
  error.code === "PROTECTED" &&
  Object.keys((error.data as { protected?: Counts } | null)?.protected ?? {}).length > 0;

/** SQLite does not say which table's foreign key refused. */
function refusedDeletion({ table }: Failure, models: readonly ModelDescription[]): ApiError {
  if (table && models.flatMap(tablesOf).includes(table)) return protectedError({});
  const blocker = table
    ? `a table outside the models, ${table},`
    : "a table outside the models, or another foreign key that only the database checks,";
  return new ApiError("PROTECTED", {
    message: `Nothing was deleted, because ${blocker} points to it. Delete or change the rows there first.`,
    data: { protected: {} },
  });
}

/** The names of the fields that a failure is about, as far as it says. */
function fieldsOf({ table, constraint, columns }: Failure, models: readonly ModelDescription[]): string[] {
  for (const model of models.filter((each) => table === undefined || each.table === table)) {
    const checked = model.columns.find(
      ({ column, caselessIndex }) =>
        constraint !== undefined &&
        [constraintName(model.table, [column], "check"), caselessIndex].includes(constraint),
    );
    if (checked) return [checked.name];
  }
  return columns.map((column) => fieldAt(models, table, column)?.name ?? column);
}

/** SQLite joins the two names with a dot, and either may hold one too. */
function fieldAt(models: readonly ModelDescription[], table: string | undefined, column: string | undefined) {
  return models
    .flatMap((model) =>
      model.columns.filter(
        (field) => `${model.table}.${storedColumn(model, field)}` === `${table}.${column}`,
      ),
    )
    .at(0);
}

/** A migration has added a column that this server's models lack. The caller is not at fault. */
function isAheadOfModels({ kind, table, columns }: Failure, models: readonly ModelDescription[]): boolean {
  const model = kind === "null" ? models.find((each) => each.table === table) : undefined;
  return model !== undefined && !fieldAt([model], table, columns[0]);
}

function translate(error: Error, wasDelete: boolean, models: readonly ModelDescription[]) {
  const failure = failureOf(error);
  if (!failure) return undefined;
  const { kind } = failure;
  if (kind === "unavailable" || kind === "full" || isAheadOfModels(failure, models))
    return new ApiError("SERVICE_UNAVAILABLE", { cause: error });
  if (kind === "reference" && wasDelete) return refusedDeletion(failure, models);
  const names = fieldsOf(failure, models);
  const invalid = {
    unique: notUniqueTogether(names),
    reference: NO_SUCH_ROW,
    null: NOT_NULL,
    check: { code: "invalid", message: "This value is not allowed." },
    value: { code: "invalid", message: "A value is too large or has the wrong form." },
  }[kind];
  const errors = (names.length > 0 ? names : [""]).map((name) => fieldError(name, invalid));
  return new MindoffValidationError(errors, kind === "unique" ? "CONFLICT" : "VALIDATION_ERR");
}

// A plain name, because MikroORM copies an error's own named properties to the exception that it throws.
const TRANSLATION = "mindoffTranslation";

export function attachTranslation(error: object, translation: ApiError): void {
  Object.defineProperty(error, TRANSLATION, { value: translation, configurable: true });
}

/** The soft-deleted row that holds a unique value. */
export interface DeletedCause {
  model: ModelDescription;
  id: string | number;
  /** The conflict as it is told to a caller who may not know of that row. */
  plain: MindoffValidationError;
}

const deletedCauses = new WeakMap<object, DeletedCause>();

export function blameDeletedRow(error: Error, cause: DeletedCause): void {
  const { errors } = cause.plain;
  const values = errors.length > 1 ? errors.map(({ path }) => path).join(" and ") : "value";
  const message = `A deleted row has this ${values}. Restore that row, or delete it for good.`;
  const translation = new MindoffValidationError(
    errors.map((each) => ({ ...each, message })),
    "CONFLICT",
  );
  deletedCauses.set(translation, cause);
  attachTranslation(error, translation);
}

/** It is known once the error has left the transaction or savepoint that it was raised in. */
export function deletedCauseOf(error: unknown): DeletedCause | undefined {
  return deletedCauses.get(translateDatabaseError(error) ?? (error as object));
}

/** Works out what a failure means while its statement and models are at hand. The error itself is thrown on. */
export function explainFailure(
  error: unknown,
  wasDelete: boolean,
  models: readonly ModelDescription[],
): void {
  if (!(error instanceof Error) || TRANSLATION in error) return;
  const translation = translate(error, wasDelete, models);
  if (translation) attachTranslation(error, translation);
}

/**
 * The response that a database's refusal calls for: CONFLICT, VALIDATION_ERR, PROTECTED or
 * SERVICE_UNAVAILABLE. It is undefined for any other error.
 */
export function translateDatabaseError(error: unknown): ApiError | undefined {
  if (!(error instanceof Error)) return undefined;
  if (error instanceof DatabaseUnavailableError)
    return new ApiError("SERVICE_UNAVAILABLE", { cause: error, ...(error.mayHaveCommitted && IN_DOUBT) });
  // What em.findOneOrFail throws. Its message holds the query, so it is not passed on.
  if (error.name === "NotFoundError" && "entity" in error) return new ApiError("NOT_FOUND", { cause: error });
  return Reflect.get(error, TRANSLATION) ?? translate(error, false, []);
}
