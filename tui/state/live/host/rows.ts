import { redact } from "../../../../runtime/core/log/redact.ts";
import type { Runtime } from "../../../../runtime/core/runtime.ts";
import type { ModelDescription } from "../../../../runtime/db/models/description.ts";
import { displayFields } from "../../../../runtime/db/models/display.ts";
import { type Field, kindOf } from "../../../../runtime/db/models/field.ts";
import { every, sql } from "../../../../runtime/db/sql/sql.ts";
import { orderSql, searchSql } from "../../../../runtime/kits/admin/data/listing.ts";
import { type Names, relatedNames, shortened } from "../../../../runtime/kits/admin/data/names.ts";
import { countRows, countText, isLive, readRows, textOf } from "../../../../runtime/kits/admin/data/rows.ts";
import type { RowReader } from "../../../../runtime/kits/admin/request.ts";
import { Section, sectionsOf } from "../../../../runtime/kits/admin/sections.ts";
import { isNumber } from "../../../../runtime/kits/admin/view/values.ts";
import { MindoffError } from "../../../../runtime/rules/errors.ts";
import { Invalid } from "../../../../runtime/rules/values/invalid.ts";
import { isPlainObject } from "../../../../runtime/rules/values/json.ts";
import { type Cell, PAGE_SIZE, type QueryOf, type RowPage } from "../protocol.ts";

const MAX_CELL_LENGTH = 4000;

/** Whoever runs the TUI can read the database anyway, so no model is kept from them. */
export const readerOf = ({ database }: Runtime): RowReader => ({ database, may: () => true });

export function modelCalled({ descriptions }: Runtime, label: string): ModelDescription {
  const model = descriptions.find((each) => each.label === label);
  if (model) return model;
  throw new MindoffError(`No app lists ${label} among its models. \`mindoff doctor --fix\` wires it.`);
}

/** A secret field, or text under a name that the log would hide too. */
export function isHidden(field: Field): boolean {
  const probe = { [field.name]: "" };
  const isText =
    !field.relation && field.kind !== "enum" && ["text", "json", "uuid"].includes(kindOf(field).family);
  return field.secret || (isText && !Bun.deepEquals(redact(probe), probe));
}

/** What a row is called, unless that would give a hidden field away. */
export function shownName(model: ModelDescription, name: string | undefined): string | undefined {
  return displayFields(model).some(isHidden) || name === undefined ? undefined : `${redact(name)}`;
}

function cellOf(field: Field, value: unknown, names: Names | undefined): Cell {
  if (isHidden(field)) return { text: null, isHidden: true };
  if (value === null) return { text: null };
  const text = field.kind === "json" ? JSON.stringify(redactJson(value)) : `${redact(textOf(field, value))}`;
  const name = field.relation && shownName(field.relation.target, names?.get(`${value}`)?.name);
  return { text: shortened(text, MAX_CELL_LENGTH), name };
}

/** `redact` would cut deep values short, and spoil a long number. */
function redactJson(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(redactJson);
  if (!isPlainObject(value)) return typeof value === "string" ? redact(value) : value;
  const masked = redact(Object.fromEntries(Object.keys(value).map((key) => [key, null]))) as typeof value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, masked[key] ?? redactJson(item)]),
  );
}

/** A page of a model's live rows, found and sorted as the admin site's list does it. */
export async function pageOfRows(runtime: Runtime, query: QueryOf<"rows">): Promise<RowPage> {
  const [reader, model] = [readerOf(runtime), modelCalled(runtime, query.model)];
  const { search, ordering } = runtime.service(sectionsOf).get(model) ?? new Section(model);
  const searched = search.filter((field) => !isHidden(field));
  const found = searchSql(reader, model, searched, query.search);
  if (found instanceof Invalid) throw new MindoffError(`The search is refused. ${found.message}`);
  const where = every([isLive(model), found]);
  const order = orderSql(
    reader,
    model.field(ordering.replace(/^-/, "")) ?? model.id,
    ordering.startsWith("-"),
  );
  const paging = sql`${order} limit ${PAGE_SIZE + 1} offset ${query.page * PAGE_SIZE}`;
  const read = await readRows(reader, model, where, paging);
  const rows = read.slice(0, PAGE_SIZE);
  const fields = model.columns.filter(({ name }) => !model.softDelete || name !== "deleted_at");
  const names = await relatedNames(
    reader,
    fields.filter((field) => !isHidden(field)),
    rows,
  );
  return {
    columns: fields.map((field) => ({ name: field.name, isNumber: isNumber(field) })),
    rows: rows.map((row) => fields.map((field) => cellOf(field, row[field.name], names.get(field)))),
    total: countText(await countRows(reader, model, where)),
    hasMore: read.length > PAGE_SIZE,
  };
}
