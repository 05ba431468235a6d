import { problemOf } from "../../../../generators/errors.ts";
import { literal, objectCode } from "../../../../generators/field-syntax/code.ts";
import { camelCase, refuseReservedBinding } from "../../../../generators/names.ts";
import type { ModelDescription } from "../../../../runtime/db/models/description.ts";
import { type Field, isToOne, kindOf, storedAs } from "../../../../runtime/db/models/field.ts";
import type { Values } from "../../../../runtime/kits/admin/data/rows.ts";
import { USERS } from "../../../../runtime/kits/admin/sections.ts";
import { propertiesOf, requiredOf, typesOf } from "../../../../runtime/kits/openapi/shapes.ts";
import type { JsonSchema } from "../../../../runtime/rules/types.ts";
import { isPlainObject } from "../../../../runtime/rules/values/json.ts";
import { sampleValue } from "../../../../runtime/testing/factory-values.ts";
import type { MadeRow, Scenario } from "../protocol.ts";
import { entryCode } from "../saved-call/code.ts";
import type { KnownRows } from "./known-rows.ts";
import { hasKeys, itemSchema, mainBranch } from "./payload-sample.ts";
import { type Filled, sampleFile } from "./request.ts";
import { isHidden } from "./rows.ts";
import type { Target } from "./subject.ts";

const MAX_ROWS = 30;
const MAX_INLINE_BYTES = 2048;
const TAKEN_NAMES = /^(?:kit|test|expect|describe|settings|response|user|other\d*)$/;

/** What a rule may depend on. Free text may be someone's own, so it stays out of the source. */
const COPIED = ["integer", "float", "decimal", "boolean", "date", "datetime", "formatted"];

async function fileCode(file: File): Promise<string> {
  const bytes = Buffer.from(await file.bytes());
  const isText = /^[ -~\n]*$/.test(bytes.toString("latin1"));
  const content = isText
    ? literal(bytes.toString())
    : `Buffer.from(${literal(bytes.toString("base64"))}, "base64")`;
  return `new File([${content}], ${literal(file.name)}, { type: ${literal(file.type)} })`;
}

function rowValueCode(field: Field, value: unknown): string {
  if (field.kind === "datetime") return `new Date(${literal(value)})`;
  return field.kind === "bigint" ? `${BigInt(`${value}`)}n` : literal(value);
}

/** The users and rows that a call names, as a test makes them. */
class Cast {
  readonly users: Scenario["users"] = {};
  readonly made: MadeRow[] = [];
  isUntyped = false;
  readonly #rows: KnownRows;
  /** By model and id. Undefined while the row's own parents are being made. */
  readonly #variables = new Map<string, string | undefined>();

  constructor(rows: KnownRows) {
    this.#rows = rows;
    if (!rows.user) return;
    this.users["user"] = rows.user.is_staff ? "{ is_staff: true }" : "";
    this.#variables.set(`${USERS.label} ${rows.user.id}`, "user");
  }

  /** Code for a value: the key of a made row where it names a real one, else the value itself. */
  async keyCode(target: Target | undefined, value: unknown): Promise<string> {
    const row = target && (await this.#rows.find(target.model, target.key, value));
    const variable = target && row && (await this.add(target.model, row));
    if (!target || !variable) return literal(value);
    const code = `${variable}.${target.key.name}`;
    return typeof value === "string" && target.key.kind === "int" ? `String(${code})` : code;
  }

  async add(model: ModelDescription, row: Values): Promise<string | undefined> {
    const key = `${model.label} ${row.id}`;
    if (this.#variables.has(key)) return this.#variables.get(key);
    if (this.#variables.size >= MAX_ROWS)
      throw new Error(`It names over ${MAX_ROWS} rows, with their parents.`);
    this.#variables.set(key, undefined);
    const values = model === USERS ? {} : await this.#valuesOf(model, row);
    const variable = this.#freeName(model);
    if (model !== USERS) this.made.push({ variable, model: model.label, values });
    else
      this.users[variable] = objectCode([
        `username: "${variable}"`,
        ...(row["is_staff"] ? ["is_staff: true"] : []),
      ]);
    this.#variables.set(key, variable);
    return variable;
  }

  async payloadCode(value: unknown, given: JsonSchema, name: string, depth: number): Promise<string> {
    const { subject } = this.#rows;
    const schema = mainBranch(given, subject.body);
    if (value instanceof File)
      return fileCode(value.size > MAX_INLINE_BYTES ? sampleFile(subject, name) : value);
    if (Array.isArray(value)) {
      const codes = [];
      for (const item of value)
        codes.push(await this.payloadCode(item, itemSchema(schema) ?? {}, name, depth));
      return `[${codes.join(", ")}]`;
    }
    if (!isPlainObject(value)) {
      // The server reads "7" for a number, and 7 for a decimal. A payload's type does not.
      const types = typesOf(schema).map((type) => (type === "integer" ? "number" : type));
      if (value !== null && types.length > 0 && !types.includes(typeof value)) this.isUntyped = true;
      return this.keyCode(subject.targetOfKey(name, schema, depth === 1), value);
    }
    const entries = [];
    if (requiredOf(schema).some((key) => !Object.hasOwn(value, key))) this.isUntyped = true;
    for (const [key, item] of Object.entries(value)) {
      const property = Object.hasOwn(propertiesOf(schema), key) ? propertiesOf(schema)[key] : undefined;
      if (!property && hasKeys(schema)) this.isUntyped = true;
      entries.push(entryCode(key, await this.payloadCode(item, property ?? {}, key, depth + 1)));
    }
    return objectCode(entries);
  }

  async #valuesOf(model: ModelDescription, row: Values): Promise<Record<string, string>> {
    const { user, subject } = this.#rows;
    const values: Record<string, string> = {};
    for (const field of model.fields) {
      const { name, relation } = field;
      const value = row[name];
      if (field.kind === "m2m") {
        const isMember =
          user &&
          relation?.target === USERS &&
          (await this.#rows.has(model, { id: row.id, [name]: user.id }));
        if (isMember) values[name] = "[user]";
      } else if (value === null || isHidden(field) || (field.auto && name !== "deleted_at")) {
        // Left to the factory.
      } else if (isToOne(field)) {
        const parent = await this.#rows.find(field.relation.target, storedAs(field), value);
        const variable = parent && (await this.add(field.relation.target, parent));
        if (variable) values[name] = variable;
      } else if (field.kind === "file") {
        if (!field.required && subject.action === "download")
          values[name] = await fileCode(sampleValue(field, 1, 1) as File);
      } else if (
        (field.kind === "enum" || COPIED.includes(kindOf(field).family)) &&
        value !== field.default
      ) {
        values[name] = rowValueCode(field, value);
      }
    }
    return values;
  }

  #freeName(model: ModelDescription): string {
    const word = model === USERS ? "other" : camelCase(model.name);
    const isTaken =
      model !== USERS && (TAKEN_NAMES.test(word) || problemOf(() => refuseReservedBinding(word, "row")));
    const stem = isTaken ? `${word}Row` : word;
    const used = new Set(this.#variables.values());
    let name = stem;
    for (let number = 2; used.has(name); number++) name = `${stem}${number}`;
    return name;
  }
}

/** A list or an export is worth a test only with a row in it, so the newest under its parents comes along. */
async function addListedRow(rows: KnownRows, cast: Cast, { params }: Filled): Promise<void> {
  const { resource, endpoint } = rows.subject;
  if (!resource || endpoint.method !== "get" || resource.lookup.name in params) return;
  const { model, lookup, parents } = resource;
  let listed = await rows.offered({ model, key: lookup });
  for (const parent of parents.filter(({ holder }) => !holder)) {
    const { name, relation } = parent.field;
    const above = await rows.find(relation.target, resource.lookupOfParent(parent), params[name]);
    listed = listed.filter((row) => row[name] === above?.id);
  }
  if (listed[0]) await cast.add(model, listed[0]);
}

/** The call as a test would make it. Each real row that it names becomes one that the test makes. */
export async function scenarioOf(rows: KnownRows, filled: Filled): Promise<Scenario> {
  const { subject } = rows;
  if (Object.keys(filled.headers).length > 0)
    throw new Error("Its credentials would be written into the source.");
  const cast = new Cast(rows);
  const params = [];
  for (const param of subject.pattern.params) {
    const code = await cast.keyCode(subject.targetOfParam(param), filled.params[param.name]);
    params.push(entryCode(param.name, code.replace(/^String\((.*)\)$/, "$1")));
  }
  const query = [];
  for (const name of new Set(filled.query.keys())) {
    const codes = [];
    for (const text of filled.query.getAll(name))
      codes.push(await cast.keyCode(subject.targetOfFilter(name), text));
    query.push(entryCode(name, codes.length === 1 ? `${codes[0]}` : `[${codes.join(", ")}]`));
  }
  const sent =
    filled.payload === undefined
      ? undefined
      : await cast.payloadCode(filled.payload, subject.body ?? {}, "", 0);
  await addListedRow(rows, cast, filled);
  return {
    users: cast.users,
    rows: cast.made,
    params: params.length > 0 ? objectCode(params) : undefined,
    query: query.length > 0 ? objectCode(query) : undefined,
    payload: sent && subject.wrapper ? objectCode([entryCode(subject.wrapper, sent)]) : sent,
    isUntyped: cast.isUntyped || subject.isImport,
  };
}
