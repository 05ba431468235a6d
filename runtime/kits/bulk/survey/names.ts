import { foldName } from "../../../formats/names.ts";
import { columnWords, snakeCase } from "../../../rules/names.ts";
import { newFieldNameProblem } from "../../../rules/reserved-names.ts";
import type { SurveyField } from "../../../rules/survey.ts";
import type { Column } from "./columns.ts";

/** It leaves room for a prefix or a number. */
const MAX_LENGTH = 48;

const shortened = (name: string) => name.slice(0, MAX_LENGTH).replace(/_$/, "");

/** A header as a field's name: `Größe (cm)` is `grosse_cm`, and a product's `Page` is `product_page`. */
export function nameFor({ header, position }: Column, model: string): string {
  const name = shortened(columnWords(header, position));
  return newFieldNameProblem(name) ? shortened(`${snakeCase(model)}_${name}`) : name;
}

/** The name, or the name with a number, and adds it to those that are taken. An import folds names, so this does. */
export function claimName(name: string, taken: Set<string>): string {
  let free = name;
  for (let count = 2; taken.has(foldName(free)); count++) free = `${name}_${count}`;
  taken.add(foldName(free));
  return free;
}

/** The column that each of the user's fields is for. A relation also answers to `ArtistId`. */
export function matchGiven(
  given: readonly SurveyField[],
  columns: readonly Column[],
  model: string,
): Map<Column, SurveyField> {
  const taken = new Set<string>();
  const names = columns.map((column) => foldName(claimName(nameFor(column, model), taken)));
  const matched = new Map<Column, SurveyField>();
  const spellings: ((field: SurveyField) => string | undefined)[] = [
    ({ name }) => name,
    ({ name, target }) => target && `${name}id`,
    ({ target }) => target && `${target.split("/").at(-1)}id`,
  ];
  for (const spell of spellings) {
    for (const field of given) {
      const wanted = foldName(spell(field) ?? "");
      if (wanted === "" || matched.values().some((other) => other === field)) continue;
      const column = columns.find(
        (each, at) => !matched.has(each) && (names[at] === wanted || foldName(each.header) === wanted),
      );
      if (column) matched.set(column, field);
    }
  }
  return matched;
}
