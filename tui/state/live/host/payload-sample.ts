import { type Field, isRelation } from "../../../../runtime/db/models/field.ts";
import { TRUE } from "../../../../runtime/db/sql/sql.ts";
import { countRows } from "../../../../runtime/kits/admin/data/rows.ts";
import { branchesOf, propertiesOf, requiredOf, typesOf } from "../../../../runtime/kits/openapi/shapes.ts";
import { isRecord, type JsonSchema } from "../../../../runtime/rules/types.ts";
import { sampleValue } from "../../../../runtime/testing/factory-values.ts";
import type { KnownRows } from "./known-rows.ts";
import { readerOf } from "./rows.ts";
import { valueSample } from "./value-sample.ts";

const MAX_DEPTH = 8;
const MAX_ITEMS = 100;
const MAX_TRIES = 40;

/** Not the tests' own, so that a saved call does not send a unique value which its test has just made. */
const SEED = 0;

/** The alternative of a schema that a sample is made for: the first that is not null. */
export function mainBranch(schema: JsonSchema, root: JsonSchema = schema): JsonSchema {
  const branches = branchesOf(schema, root);
  return branches.find((branch) => branch["type"] !== "null") ?? branches[0] ?? {};
}

export function itemSchema(schema: JsonSchema): JsonSchema | undefined {
  if (typesOf(schema)[0] !== "array") return undefined;
  return isRecord(schema["items"]) ? schema["items"] : {};
}

export const hasKeys = (schema: JsonSchema): boolean => isRecord(schema["properties"]);

interface Place {
  /** The key that the value is under. */
  name: string;
  depth: number;
  /** Which of the rows on offer a relation takes. */
  turn: number;
  root: JsonSchema;
}

/** A valid value, whose relations point to rows that exist. An object gets its required keys. */
export async function sampleOf(rows: KnownRows, given: JsonSchema, place: Place): Promise<unknown> {
  const { name, depth, turn, root } = place;
  const schema = mainBranch(given, root);
  const items = itemSchema(schema);
  if (depth > MAX_DEPTH) return items ? [] : null;
  if (items) {
    const listed = Array.isArray(schema["prefixItems"]) ? (schema["prefixItems"] as JsonSchema[]) : undefined;
    const length = Math.min(
      Number(schema["minItems"]) || 1,
      Number(schema["maxItems"] ?? MAX_ITEMS),
      MAX_ITEMS,
    );
    const isNested = hasKeys(mainBranch(items, root)) || itemSchema(items) !== undefined;
    const each = (item: JsonSchema, at: number) =>
      sampleOf(rows, item, { ...place, turn: turn + at, depth: depth + Number(isNested) });
    return Promise.all((listed ?? Array.from({ length }, () => items)).map(each));
  }
  if (hasKeys(schema)) {
    const entries = requiredOf(schema).map(async (key) => [
      key,
      await sampleOf(rows, propertiesOf(schema)[key] ?? {}, { ...place, name: key, depth: depth + 1 }),
    ]);
    return Object.fromEntries(await Promise.all(entries));
  }
  const target = rows.subject.targetOfKey(name, schema, depth === 1);
  const offered = target ? await rows.offered(target) : [];
  const value = target && offered[turn % offered.length]?.[target.key.name];
  if (value === undefined || value === null) return valueSample(schema);
  return typesOf(schema)[0] === "string" ? `${value}` : value;
}

/** Whether a new row with these values would break a rule of uniqueness. */
async function clashes(rows: KnownRows, values: Map<Field, unknown>): Promise<boolean> {
  const { resource } = rows.subject;
  if (!resource) return false;
  const { model, owner, serializer } = resource;
  const singles = model.columns
    .filter((field) => field.unique || field === model.id)
    .map(({ name }) => [name]);
  for (const names of [...singles, ...model.uniques, ...model.liveUniques]) {
    const entries = names.map((name) => {
      const field = model.field(name) as Field;
      const value = field === owner ? rows.user?.id : values.get(field);
      const by = serializer.naturalKeys.get(name)?.by ?? field.relation?.to;
      return [
        name,
        value !== undefined && isRelation(field) ? { [by?.name ?? "id"]: value } : value,
      ] as const;
    });
    // What the URL fills is left open, so the values are free under every parent.
    const known = entries.filter(([, value]) => value !== undefined && !(value instanceof File));
    if (known.length > 0 && (await rows.has(model, Object.fromEntries(known)))) return true;
  }
  return false;
}

/** A value for every key of a payload. A resource's come from its fields, and are unique where they must be. */
export async function sampleKeys(rows: KnownRows, schema: JsonSchema, root: JsonSchema) {
  const { subject } = rows;
  const { runtime, resource, writesRow, isImport } = subject;
  const taken =
    resource && (writesRow || isImport) ? await countRows(readerOf(runtime), resource.model, TRUE) : 0;

  // The first relation steps at each try and the others more slowly, so that pairs are tried too.
  const firstRelation = resource?.writable.find((field) => field.relation && field.required);
  const turnOf = (field: Field | undefined, turn: number) =>
    field?.unique || field === firstRelation ? turn : Math.floor(turn / 5);

  async function draw(turn: number) {
    const sample = new Map<string, unknown>();
    const values = new Map<Field, unknown>();
    for (const [name, property] of Object.entries(propertiesOf(schema))) {
      const field = subject.fieldAt(name);
      const value =
        field && !field.relation
          ? // Counting stops early in a large table, so later tries leap ahead.
            sampleValue(field, taken + 1 + turn + (turn > MAX_TRIES / 2 ? Date.now() % 1e7 : 0), SEED)
          : await sampleOf(rows, property, { name, depth: 1, turn: turnOf(field, turn), root });
      sample.set(name, value);
      if (field) values.set(field, value);
    }
    return { sample, isFree: !(await clashes(rows, values)) };
  }

  const first = await draw(0);
  for (let turn = 1; !first.isFree && turn < MAX_TRIES; turn++) {
    const next = await draw(turn);
    if (next.isFree) return next.sample;
  }
  return first.sample;
}
