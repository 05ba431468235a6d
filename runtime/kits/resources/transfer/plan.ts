import type { Call } from "../../../core/call.ts";
import { createField, type Field } from "../../../db/models/field.ts";
import type { NestedWrite } from "../../../db/serializers/shape.ts";
import { MindoffError } from "../../../rules/errors.ts";
import { snakeCase } from "../../../rules/names.ts";
import { didYouMean } from "../../../rules/suggest.ts";
import { Invalid } from "../../../rules/values/invalid.ts";
import type { BulkInputOptions, Operation } from "../../bulk/index.ts";
import { checkNames, findKey, INPUT_RULES, modelTarget, parseMap, type Target } from "../../bulk/index.ts";
import { namesIn } from "../query/expand.ts";
import { Parameters } from "../query/parameters.ts";
import type { Resource } from "../resource.ts";
import { modesOf } from "./modes.ts";
import { readChoice, readFlag } from "./parameters.ts";

/** What a caller asked of an import. */
export interface Plan {
  mode: Operation;
  partial: boolean;
  dryRun: boolean;
  /** The fields that find a stored row. An owner among them is the caller, and a parent the URL's. */
  key: readonly Field[];
  /** Has only the columns that the file may give, so that no message names a hidden field. */
  target: Target;
  input: BulkInputOptions;
}

const FILE_OPTIONS = [
  "format",
  "sheet",
  "encoding",
  "delimiter",
  "dateOrder",
  "decimalMark",
  "firstYear",
  "timeZone",
  "currency",
];
const PARAMETERS = [
  "mode",
  "match",
  "partial",
  "dry_run",
  "map",
  "null",
  "literal",
  "empty",
  ...FILE_OPTIONS.map(snakeCase),
];
const NO_MATCH = new Invalid("conflict", "Only mode=update and mode=upsert match rows.");

function attempt<Value>(work: () => Value): Value | Invalid {
  try {
    return work();
  } catch (error) {
    if (error instanceof MindoffError) return new Invalid("invalid", error.message);
    throw error;
  }
}

function readFileOptions(parameters: Parameters): BulkInputOptions {
  const options: Record<string, unknown> = {};
  for (const [option, [expected, matches]] of Object.entries(INPUT_RULES)) {
    const text = FILE_OPTIONS.includes(option) ? parameters.one(snakeCase(option)) : undefined;
    if (text === undefined) continue;
    const value = option === "firstYear" ? Number(text) : text;
    const checked = matches(value) ? value : new Invalid("invalid", `Must be ${expected}.`);
    options[option] = parameters.checked(snakeCase(option), checked);
  }
  return options;
}

/** A key that the caller is not shown would let them probe its values. */
function matchKey(
  { model, serializer, lookup, filled }: Resource,
  names: readonly string[],
): readonly Field[] {
  if (names.length === 0 && !serializer.naturalKeys.has(lookup.name)) return [lookup];
  const whole = modelTarget(model);
  const isShown = (field: Field) =>
    !serializer.naturalKeys.has(field.name) && (field === lookup || serializer.readable.includes(field));
  const keys = new Map(whole.keys.map((key) => [key.filter((field) => !filled.includes(field)), key]));
  const offered = [...keys.keys()].filter((key) => key.length > 0 && key.every(isShown));
  return (
    keys.get(
      findKey(
        { ...whole, keys: offered },
        names.map((name) => serializer.nameOf(name) ?? name),
      ) as Field[],
    ) ?? []
  );
}

/** A cell that holds nested rows as JSON, as an export writes them. An empty one leaves them as they are. */
function nestedColumn({ side }: NestedWrite): Field {
  const place = { model: side.source.label, name: side.name, auto: false, relation: undefined };
  return createField({ kind: "json", settings: side.many ? { default: [] } : { null: true } }, place);
}

function targetOf({ model, writable, filled, serializer }: Resource, key: readonly Field[]): Target {
  const whole = modelTarget(model);
  const isTaken = (field: Field) =>
    !filled.includes(field) && field.kind !== "file" && (writable.includes(field) || key.includes(field));
  const outward = <Given extends Field>(field: Given) => serializer.outward(field) as Given;
  return {
    ...whole,
    columns: [...whole.columns.filter(isTaken).map(outward), ...serializer.nestedWrites.map(nestedColumn)],
    lists: whole.lists.filter(isTaken).map(outward),
    referrers: [],
    headingOf: (name) =>
      serializer.keyOf(name) !== name || serializer.naturalKeys.has(name)
        ? serializer.keyOf(name)
        : undefined,
  };
}

/** Reads an import's query string, and refuses all of its mistakes at once. */
export function readPlan(resource: Resource, call: Call): Plan {
  const parameters = new Parameters(call.searchParams);
  const modes = modesOf(resource);
  const mode = readChoice(parameters, "mode", modes) ?? (modes[0] as Operation);
  const [partial, dryRun] = [readFlag(parameters, "partial"), readFlag(parameters, "dry_run")];
  const names = namesIn(parameters.all("match"));
  const asked =
    mode !== "create" ? attempt(() => matchKey(resource, names)) : names.length > 0 ? NO_MATCH : [];
  const key = parameters.checked("match", asked) ?? [];
  const target = targetOf(resource, key);
  const map = attempt(() => {
    const parsed = parseMap(parameters.all("map").filter(Boolean));
    checkNames(target, { map: parsed });
    return parsed;
  });
  const fieldsIn = (option: "literal" | "empty") => {
    const names = namesIn(parameters.all(option));
    return parameters.checked(option, attempt(() => checkNames(target, { [option]: names })) ?? names);
  };
  const input = {
    ...readFileOptions(parameters),
    map: parameters.checked("map", map),
    null: parameters.all("null").filter(Boolean),
    literal: fieldsIn("literal"),
    empty: fieldsIn("empty"),
  };
  for (const name of parameters.unread.keys())
    parameters.checked(
      name,
      new Invalid("unknown", `An import has no such parameter.${didYouMean(name, PARAMETERS)}`),
    );
  parameters.refuseMistakes();
  return { mode, partial, dryRun, key, target, input };
}
