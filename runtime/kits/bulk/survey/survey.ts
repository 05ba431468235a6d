import { openBytes } from "../../../formats/bytes.ts";
import { quoted, TableError } from "../../../formats/errors.ts";
import { foldName } from "../../../formats/names.ts";
import { BUILT_IN_FIELDS } from "../../../rules/reserved-names.ts";
import type { Survey, SurveyField, SurveyRequest } from "../../../rules/survey.ts";
import { checkOptions, INPUT_RULES } from "../options.ts";
import { type Column, openUnknownTable, profileColumns } from "./columns.ts";
import { type Guess, guessesFor } from "./kinds.ts";
import { claimName, matchGiven, nameFor } from "./names.ts";
import { type Refusal, rehearse } from "./rehearse.ts";
import { flagsOf, provenMarks, settle } from "./settings.ts";

const ID_KINDS: Record<string, string> = { int: "int", bigint: "int", uuid: "uuid" };
const MAX_LABEL_LENGTH = 100;

/** A column, the field that it is taken for, and those to try if that one refuses a row. */
interface Candidate {
  column: Column;
  field: SurveyField;
  wider: SurveyField[];
}

/** The built-in field that a column can fill, as the first thing to try. */
function builtInFor({ header }: Column, [guess]: Guess[], request: SurveyRequest): SurveyField | undefined {
  const name = foldName(header);
  const stamp = ["created_at", "updated_at"].find((each) => foldName(each) === name);
  if (!guess || guess.null) return undefined;
  if (stamp) return guess.type.startsWith("date") ? { name: stamp, type: "datetime" } : undefined;
  if (name !== "id" && name !== foldName(`${request.model}id`)) return undefined;
  const type = (request.id ?? ID_KINDS[guess.type] ?? "string") as SurveyField["type"];
  return { name: "id", type, unique: true };
}

function candidatesOf(columns: Column[], request: SurveyRequest, guess: (column: Column) => Guess[]) {
  const matched = matchGiven(request.given, columns, request.model);
  const taken = new Set([...BUILT_IN_FIELDS, ...request.given.map(({ name }) => name)].map(foldName));
  for (const { name, target } of request.given) if (target) taken.add(foldName(`${name}id`));
  const filled = new Set<string>();
  return columns.map((column): Candidate => {
    const given = matched.get(column);
    if (given) return { column, field: given, wider: [] };
    const name = claimName(nameFor(column, request.model), taken);
    const label = column.header.replace(/[\s\p{C}]+/gu, " ").slice(0, MAX_LABEL_LENGTH);
    const isRenamed = label.trim() !== "" && foldName(label) !== foldName(name);
    const guesses = guess(column);
    const fields: SurveyField[] = guesses.map((each) => ({ ...each, name, ...(isRenamed && { label }) }));
    const builtIn = builtInFor(column, guesses, request);
    if (builtIn && !filled.has(builtIn.name)) fields.unshift(builtIn);
    if (builtIn) filled.add(builtIn.name);
    const [field, ...wider] = fields;
    return { column, field: field as SurveyField, wider };
  });
}

function rejectionWarning(source: string, name: string, { line, count, message }: Refusal): string {
  const rows = count === 1 ? "1 row" : `${count} rows`;
  return `${rows} of ${source} will be rejected, the first on line ${line}: ${name && `${name}: `}${message} Mend the file or the field, or import with --partial.`;
}

function columnWarnings({ column: { key, profile }, field }: Candidate): string[] {
  if (profile.filled === 0)
    return [`${quoted(key)} has no values, so ${field.name} is text for want of a clue.`];
  if (profile.stray !== undefined && !profile.shapes.has("code")) {
    return [
      `${quoted(key)} is text because of ${quoted(profile.stray)}, though it is mostly numbers or dates. If that is a slip or a row of totals, mend the file.`,
    ];
  }
  if (profile.currencies.size < 2 || profile.shapes.has("text")) return [];
  return [
    `${quoted(key)} has amounts in ${[...profile.currencies].join(" and ")}, so ${field.name} is text. For a decimal, give the currency a column of its own.`,
  ];
}

/** Proposes a model for a file. Each guess is tried on every row, by the rules of an import, and widened if it fails. */
export async function surveyFile(request: SurveyRequest): Promise<Survey> {
  const { path, source, given } = request;
  const reading = checkOptions("--from", request.reading, INPUT_RULES);
  await using resources = new AsyncDisposableStack();
  const table = await openUnknownTable(
    resources.use(await openBytes(path, source)),
    { ...reading, source },
    resources,
  );
  const { columns, rows } = profileColumns(table, reading.null);
  if (columns.length === 0) throw new TableError(source, "the rows have no columns.");
  if (columns.some(({ key }) => key === "")) throw new TableError(source, "a key is empty. Give it a name.");

  const usualMark = "delimiter" in table && table.delimiter === ";" ? "," : ".";
  const mark = reading.decimalMark ?? provenMarks(columns)[0] ?? usualMark;
  const isJson = !("columns" in table);
  const candidates = candidatesOf(columns, request, (column) => guessesFor(column, rows, mark, isJson));
  const warnings = candidates.filter(({ field }) => !given.includes(field)).flatMap(columnWarnings);
  if (table.guessedEncoding) {
    warnings.push(
      `${source} is not UTF-8, and was read as ${table.guessedEncoding}. If letters came out wrong, name its encoding with --encoding.`,
    );
  }
  const damaged = new Set<Column>();
  for (;;) {
    const { settings, assumed } = settle(candidates, mark, reading);
    for (const { column, field } of candidates) if (damaged.has(column)) settings.literal.push(field.name);
    const fields = candidates.map(({ field }) => field);
    const refusals = await rehearse(request, fields, settings);
    let isSettled = true;
    for (const candidate of candidates) {
      const { column, field, wider } = candidate;
      const refusal = refusals.get(field.name);
      if (!refusal) continue;
      const place = `${quoted(column.key)}, line ${refusal.line}`;
      if (refusal.code === "damaged" && !damaged.has(column)) {
        damaged.add(column);
        warnings.push(`${place}: ${refusal.message} The import command sets it.`);
      } else if (wider[0]) {
        candidate.field = wider.shift() as SurveyField;
        warnings.push(
          `${place}: ${refusal.message} So it is the ${candidate.field.type} field ${candidate.field.name}.`,
        );
      } else continue;
      isSettled = false;
    }
    if (!isSettled) continue;
    const rejections = [...refusals].map(([name, refusal]) => rejectionWarning(source, name, refusal));
    return {
      rows,
      id: fields.find(({ name }) => name === "id")?.type,
      fields: fields.filter(({ name }) => !BUILT_IN_FIELDS.includes(name)),
      flags: flagsOf(settings),
      warnings: [...warnings, ...assumed, ...rejections],
    };
  }
}
