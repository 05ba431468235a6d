import { computedDefaultOf, isScalarKind, KINDS, limitProblems } from "../../rules/fields.ts";
import { fieldNameProblem } from "../../rules/reserved-names.ts";
import { didYouMean } from "../../rules/suggest.ts";
import { DELETE_RULES, WORDING } from "../../rules/values/options.ts";
import { MAX_NAME_LENGTH } from "../sql/names.ts";
import type { FieldSpec } from "./field-spec.ts";
import { PAYLOAD_BUILDERS } from "./payload-builders.ts";

const OPTION_TYPES = {
  label: "string",
  description: "string",
  blank: "boolean",
  caseless: "boolean",
  zoneless: "boolean",
  padded: "boolean",
  anyScale: "boolean",
  asText: "boolean",
  generated: "boolean",
  to: "string",
  validate: "function",
  sample: "function",
} as const;

/** These say how a column is that mindoff did not make. No migration could make it so. */
export const EXISTING_COLUMN_OPTIONS = [
  "padded",
  "anyScale",
  "asText",
  "arrayOf",
  "databaseDefault",
  "generated",
] as const;

/** Why a table or a column cannot be given this name. A list's own columns start with "~". */
export function storedNameProblem(name: unknown): string | undefined {
  const isPlain =
    typeof name === "string" &&
    /^(?!~)[^\p{Cc}\p{Cs}\u2028\u2029]+$/u.test(name) &&
    Buffer.byteLength(name) <= MAX_NAME_LENGTH;
  if (name === "__proto__") return "cannot be __proto__, which JavaScript gives a meaning.";
  if (name === undefined || isPlain) return undefined;
  return `must have 1 to ${MAX_NAME_LENGTH} bytes and no control character, and not start with "~".`;
}

function* relationProblems({ target, settings }: FieldSpec) {
  const { onDelete = "protect", related } = settings;
  if (typeof target !== "function") yield "name the target with a function, as in field.fk(() => UserModel).";
  if (settings.through !== undefined && typeof settings.through !== "function")
    yield "name the model of through with a function, as in through: () => MembershipModel.";
  if (typeof onDelete !== "function" && !DELETE_RULES.includes(onDelete)) {
    yield `onDelete must be a function or one of ${DELETE_RULES.join(", ")}.`;
  }
  if ((settings.to ?? "id") !== "id" && (typeof onDelete === "function" || onDelete === "set_default"))
    yield "with to, onDelete cannot point the row elsewhere. Choose another rule, or move the rows in beforeDelete.";
  if (onDelete === "set_null" && !settings.null) yield 'onDelete "set_null" needs null: true.';
  if (onDelete === "set_default" && settings.default === undefined) {
    yield 'onDelete "set_default" needs a default.';
  }
  const problem = related === undefined ? undefined : fieldNameProblem(related);
  if (problem) yield `related "${related}": ${problem}`;
}

/** What is wrong with one `field.*` call. */
export function* specProblems(spec: FieldSpec): Generator<string> {
  if (!Object.hasOwn(KINDS, spec?.kind)) {
    yield Object.hasOwn(PAYLOAD_BUILDERS, spec?.kind)
      ? `field.${spec.kind} is for a payload. A model keeps such values in field.json(), or in rows of another model.`
      : "this is not a field. Call one of field.*, as in field.string().";
    return;
  }
  const { kind, settings, values } = spec;
  const known = [
    ...KINDS[kind].options,
    ...WORDING,
    ...(kind === "m2m" ? ["join"] : ["column", "required", "databaseDefault"]),
    ...(isScalarKind(kind) ? ["validate", "sample", "generated"] : []),
  ];
  for (const option of Object.keys(settings).filter((name) => !known.includes(name))) {
    yield `field.${kind} has no option "${option}".${didYouMean(option, known) || ` It takes ${known.join(", ")}.`}`;
  }
  for (const [option, type] of Object.entries(OPTION_TYPES)) {
    const given = settings[option as keyof typeof OPTION_TYPES];
    if (given !== undefined && typeof given !== type) yield `${option} must be a ${type}.`;
  }
  const { column, join } = settings;
  const names = join ? [join.table ?? "", join.sourceColumn ?? "", join.targetColumn ?? ""] : [column];
  const problem = names.map(storedNameProblem).find(Boolean);
  if (problem) yield `${join ? "each of join's table, sourceColumn and targetColumn" : "column"} ${problem}`;
  if (settings.required !== undefined && settings.required !== true)
    yield "required can only be true. To make a field optional, give it null: true or a default.";
  if (settings.required && settings.default !== undefined)
    yield "a field with a default is never required. Keep one.";
  const { databaseDefault = false } = settings;
  if (typeof databaseDefault !== "boolean" && !computedDefaultOf(kind, databaseDefault))
    yield 'databaseDefault must be true, "now" for a date, time or datetime, or "random" for a uuid.';
  const fillers = [settings.default !== undefined, settings.required, databaseDefault, settings.generated];
  if ((databaseDefault || settings.generated) && fillers.filter(Boolean).length > 1)
    yield "default, required, databaseDefault and generated each say where a new row's value comes from. Keep one.";
  if (settings.caseless && settings.unique === false)
    yield "caseless text is always unique. Remove unique: false.";
  if (settings.blank && Number(settings.min) > 0)
    yield "min refuses the empty text that blank allows. Keep one.";
  yield* isScalarKind(kind) ? limitProblems(kind, { ...settings, values }) : relationProblems(spec);
}
