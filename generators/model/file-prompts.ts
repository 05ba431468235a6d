import type { ReadingOptions } from "../../runtime/rules/survey.ts";
import { isEmpty } from "../answers.ts";
import type { Prompt } from "../definition.ts";
import { kebabCase } from "../names.ts";
import type { ModelAnswers } from "./stage.ts";

/** How to read the file of `--from`, under the names that `mindoff import` has. */
export type ReadingAnswers = Partial<Record<Exclude<keyof ReadingOptions, "null">, string>> & {
  null?: string[];
};

const READING_FLAGS: Record<
  Exclude<keyof ReadingOptions, "sheet">,
  [placeholder: string, message: string]
> = {
  format: ["FORMAT", "The file's format, if it is found wrongly"],
  encoding: ["NAME", "The file's encoding, such as windows-1251"],
  delimiter: ["CHARACTER", "What separates the file's cells"],
  dateOrder: ["dmy|mdy", "How to read 03/04/2024 in the file"],
  decimalMark: [".|,", "How to read 1,234 in the file"],
  firstYear: ["YEAR", "The earliest that a two-digit year in the file means"],
  timeZone: ["ZONE", "The zone of the file's times that have no offset"],
  null: ["TEXT", "Texts that count as an empty cell of the file"],
};

const needsFile =
  (name: string, what: string) =>
  (_: unknown, { from }: ModelAnswers) =>
    from ? undefined : `--${kebabCase(name)} needs a ${what}. Name one with --from.`;

/** These follow all the others, since Plop takes the earlier answers by their position. */
export const filePrompts: readonly Prompt<ModelAnswers>[] = [
  {
    kind: "text",
    name: "from",
    message: "A CSV, JSON or .xlsx file to propose the fields from (none, if empty)",
    placeholder: "FILE",
  },
  {
    kind: "text",
    name: "sheet",
    message: "The workbook's sheet (its only one, if empty)",
    placeholder: "NAME",
    // Given without --from, it is refused rather than skipped.
    when: ({ from = "", sheet }) => /\.xls[xm]$/i.test(from) || Boolean(sheet),
    validate: needsFile("sheet", "workbook"),
  },
  // Few files need one, and the preview says which.
  ...Object.entries(READING_FLAGS).map(([name, [placeholder, message]]): Prompt<ModelAnswers> => {
    const flag = { name, message, placeholder, flagOnly: true, validate: needsFile(name, "file") };
    return name === "null" ? { kind: "texts", ...flag } : { kind: "text", ...flag };
  }),
];

/** The options that were given. The reader checks them. */
export function readingOf(answers: ReadingAnswers): ReadingOptions {
  const names = ["sheet", ...Object.keys(READING_FLAGS)] as (keyof ReadingAnswers)[];
  const given = names.filter((name) => !isEmpty(answers[name]));
  const valueFor = (name: keyof ReadingAnswers) =>
    name === "firstYear" ? Number(answers[name]) || 0 : answers[name];
  return Object.fromEntries(given.map((name) => [name, valueFor(name)]));
}
