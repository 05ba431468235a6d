import { propertyValue, stringOf } from "../edit/literals.ts";
import { readSource } from "../edit/source.ts";
import type { Tree } from "../edit/tree.ts";
import { bulleted, GeneratorError, problemOf } from "../errors.ts";
import type { FieldSpec } from "../field-syntax/types.ts";
import { type ModelInfo, modelOptions } from "../project/models.ts";

const BY_HAND = "`mindoff makemigrations NAME --empty`";

interface Recorded {
  table?: string;
  definition?: { columns: { name: string; adopted?: true }[] };
}

/** The columns of a table that a baseline records as having been there before mindoff. */
function adoptedColumns(tree: Tree, table: string): string[] {
  return tree
    .files("migrations/changes")
    .flatMap((path) => (tree.readLoosely(path) ?? "").split("\n"))
    .filter((line) => line.includes('"adopted"') && !problemOf(() => JSON.parse(line)))
    .map((line): Recorded => JSON.parse(line))
    .flatMap((change) => (change.table === table && change.definition?.columns) || [])
    .flatMap(({ name, adopted }) => (adopted ? name : []));
}

/** A field's column as `table.column`, if it is adopted, so that no migration changes it. */
export function adoptedColumnOf(tree: Tree, model: ModelInfo, name: string): string | undefined {
  const options = modelOptions(readSource(tree, model.file), model.label);
  const table = stringOf(propertyValue(options, "table"));
  const call = propertyValue(propertyValue(options, "fields"), name);
  if (table === undefined || call?.type !== "CallExpression") return undefined;
  const column = stringOf(propertyValue(call.arguments.at(-1), "column")) ?? name;
  return adoptedColumns(tree, table).includes(column) ? `${table}.${column}` : undefined;
}

/** Refuses a `--fill` or `--rename` of an adopted column, since no migration would carry it out. */
export function refuseRewrites(tree: Tree, model: ModelInfo, flag: string, words: readonly string[]): void {
  for (const word of words) {
    const [name = ""] = word.replace(`${model.label}.`, "").split(/[.=]/);
    const column = adoptedColumnOf(tree, model, name);
    if (column)
      throw new GeneratorError(
        `${flag} ${word} cannot be used: ${column} is adopted, and adopted columns are never migrated. ` +
          `Change its rows in a migration of your own (${BY_HAND}), then run this without ${flag}.`,
      );
  }
}

const listed = (values: readonly string[]) => values.map((value) => JSON.stringify(value)).join(", ");

/** What the database must be told by hand, now that the field of an adopted column is restated. */
export function adoptedWarning(column: string, old: FieldSpec, field: FieldSpec): string {
  const [had, has] = [new Set(old.values), new Set(field.values)];
  const [added, removed] = [[...has.difference(had)], [...had.difference(has)]];
  const isLonger = Number(field.max ?? Infinity) > Number(old.max ?? Infinity);
  const steps = [
    old.type !== field.type &&
      `convert the column, unless its type and every value fit ${field.type} already`,
    old.values && added.length > 0 && `add ${listed(added)} to its type or check, or writing that fails`,
    field.values &&
      removed.length > 0 &&
      `update the rows that hold ${listed(removed)}, which the field will refuse`,
    field.null && !old.null && "let it hold null, or writing null fails",
    old.null && !field.null && "fill the rows that hold null",
    field.unique && !old.unique && "give it a unique index, or duplicates can be stored",
    old.unique && !field.unique && "drop its unique index, or duplicates still fail",
    isLonger && "widen it, if it has a limit of its own",
  ].flatMap((step) => step || []);
  const opening = `${column} is adopted, and adopted columns are never migrated: this changes only what mindoff accepts.`;
  return steps.length === 0
    ? opening
    : `${opening} First, in a migration of your own (${BY_HAND}):\n${bulleted(steps)}`;
}
