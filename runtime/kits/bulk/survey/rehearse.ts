import { createField, type Field } from "../../../db/models/field.ts";
import type { FieldSpec } from "../../../db/models/field-spec.ts";
import { ID_LIMITS, isScalarKind } from "../../../rules/fields.ts";
import { BUILT_IN_FIELDS } from "../../../rules/reserved-names.ts";
import type { SurveyField, SurveyRequest } from "../../../rules/survey.ts";
import { Invalid, REQUIRED } from "../../../rules/values/invalid.ts";
import { RecordFile } from "../input/records.ts";
import type { Target } from "../target.ts";
import type { Settings } from "./settings.ts";

/** The first row that a field refuses, and how many it refuses in all. */
export interface Refusal {
  line: number;
  code: string;
  message: string;
  count: number;
}

const REPEATED = new Invalid("unique", "An earlier row has the same value.");
const BLANK = new Invalid("blank", "This field may not be blank.");

/** A relation's target is not known here, so any text stands for one of its ids. */
function fieldOf(field: SurveyField, model: string): Field {
  const { name, type, values } = field;
  const limit = (text: string | undefined) =>
    text === undefined || type === "decimal" || type === "bigint" ? text : Number(text);
  const settings = {
    null: field.null || field.default !== undefined || type === "m2m",
    blank: field.blank,
    min: limit(field.min),
    max: limit(field.max),
    precision: field.precision && Number(field.precision),
    scale: field.scale && Number(field.scale),
    ...(name === "id" && ID_LIMITS[type as keyof typeof ID_LIMITS]),
  };
  const spec = { kind: isScalarKind(type) ? type : "text", settings, values } as FieldSpec;
  const auto = name !== "id" && BUILT_IN_FIELDS.includes(name);
  return createField(spec, { model, name, auto, relation: undefined });
}

function targetOf(label: string, columns: readonly Field[]): Target {
  const none = { lists: [], referrers: [], primaryKey: [], keys: [], liveKeys: [] };
  return { label, table: "", model: undefined, columns, ...none };
}

/** Reads the file as an import into these fields would. A whole row's refusal is under "". */
export async function rehearse(
  { path, source, model, groups }: SurveyRequest,
  fields: readonly SurveyField[],
  settings: Settings,
): Promise<Map<string, Refusal>> {
  await using resources = new AsyncDisposableStack();
  const columns = fields.map((field) => fieldOf(field, model));
  const file = await RecordFile.open(
    path,
    {
      target: targetOf(model, columns),
      operation: "create",
      input: { ...settings, name: source },
      needed: [],
      prepare: (_, value) => value,
    },
    resources,
  );
  const refusals = new Map<string, Refusal>();
  const singles = fields.filter((field) => field.unique || field.caseless || field.type === "one");
  const keys = [...singles.map(({ name }) => [name]), ...groups].map((names) => ({ names, seen: new Set() }));
  const caseless = new Set(fields.filter((field) => field.caseless).map(({ name }) => name));

  for (const { line, values, errors } of file.records()) {
    const refuse = (name: string, { code, message }: Pick<Refusal, "code" | "message">) =>
      refusals.getOrInsertComputed(name, () => ({ line, code, message, count: 0 })).count++;
    // No field takes a sheet's error, so it says nothing against this one.
    for (const error of errors)
      refuse(error.code === "error_cell" ? `${error.path} (a cell)` : error.path, error);
    const stored = new Map<string, unknown>();
    for (const field of columns) {
      const { name, required } = field;
      if (errors.some((error) => error.path === name || error.path === "")) continue;
      const given = values[name];
      const value = given === undefined ? (required ? REQUIRED : null) : field.parse(given);
      if (value instanceof Invalid) refuse(name, value);
      else if (required && !field.blank && typeof value === "string" && !value.trim()) refuse(name, BLANK);
      else if (value !== null) stored.set(name, caseless.has(name) ? `${value}`.toLowerCase() : `${value}`);
    }
    for (const { names, seen } of keys) {
      if (!names.every((name) => stored.has(name))) continue;
      const key = JSON.stringify(names.map((name) => stored.get(name)));
      if (seen.has(key)) refuse(names.join(","), REPEATED);
      seen.add(key);
    }
  }
  return refusals;
}
