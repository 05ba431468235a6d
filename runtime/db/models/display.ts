import { didYouMean } from "../../rules/suggest.ts";
import { type AnyRow, type ModelDescription, modelOf } from "./description.ts";
import { type Field, kindOf } from "./field.ts";

/** The fields whose values name a row, or a function of its columns. */
export type Display = readonly string[] | ((row: AnyRow) => string);

const canName = (field: Field) =>
  !field.relation && !field.secret && !["json", "bytes", "file"].includes(field.kind);

export function* displayProblems({ display, columns, field }: ModelDescription): Generator<string> {
  const names = columns.map(({ name }) => name);
  for (const name of typeof display === "function" ? [] : (display ?? [])) {
    const named = field(name);
    if (!named) yield `display has "${name}", which is not a field.${didYouMean(`${name}`, names)}`;
    else if (!canName(named))
      yield `display has "${name}", but a relation, a file, JSON or a secret cannot name a row. Choose another field.`;
  }
}

/**
 * The fields that `display` lists. Otherwise a `name`, a first and a last name, a `title`, or else the first short
 * text that every row has, if there is one.
 */
export function displayFields({ display, columns, field }: ModelDescription): Field[] {
  if (display && typeof display !== "function") return display.flatMap((name) => field(name) ?? []);
  const texts = columns.filter(
    (each) => each.name !== "id" && canName(each) && kindOf(each).family === "text" && each.max,
  );
  for (const names of [["name"], ["first_name", "last_name"], ["title"]]) {
    const usual = names.flatMap((name) => texts.find((each) => each.name === name) ?? []);
    if (usual.length === names.length) return usual;
  }
  return texts.filter(({ required }) => required).slice(0, 1);
}

/** What people call a loaded row. One that has no such text is its model's name and its id. */
export function displayOf(row: object): string {
  const model = modelOf(row) as ModelDescription;
  const values = row as AnyRow;
  const parts =
    typeof model.display === "function"
      ? [model.display(values)]
      : displayFields(model).map((field) => field.toWire(values[field.name]));
  const text = parts.filter((part) => part != null && part !== "").join(" ");
  return text.trim() || `${model.name} ${values.id}`;
}
