import type { Call } from "../../../core/call.ts";
import { fieldError } from "../../../db/errors.ts";
import { every, type Sql, sql } from "../../../db/sql/sql.ts";
import { MindoffValidationError } from "../../../rules/errors.ts";
import { Invalid } from "../../../rules/values/invalid.ts";
import { columnAt } from "../aliases.ts";
import { plainLayout, type Reading, readingOf } from "../layout.ts";
import { presentAs } from "../present.ts";
import { BAD_CURSOR, readCursor, writeCursor } from "../query/cursor.ts";
import { parseExpand } from "../query/expand.ts";
import { operandOf } from "../query/operands.ts";
import { Parameters } from "../query/parameters.ts";
import { readSelection, type Selection } from "../query/select.ts";
import type { Resource } from "../resource.ts";
import { NO_HOPS } from "../view.ts";
import type { DatabaseRow, Viewer } from "../viewer.ts";
import { whereSql } from "../where-sql.ts";
import type { OffsetPage, Page } from "../wire.ts";

export const MAX_PAGE = 100_000_000;
export const MAX_OFFSET = 1_000_000_000;

export function pageSizes({ options }: Resource): { usual: number; max: number } {
  const {
    pagination,
    pageSize,
    maxPageSize = Math.max(pagination === "none" ? 1000 : 200, pageSize ?? 0),
  } = options;
  return { usual: pageSize ?? Math.min(20, maxPageSize), max: maxPageSize };
}

const badCursor = () => new MindoffValidationError([fieldError("cursor", BAD_CURSOR)]);

function valid<Value>(value: Value | Invalid): Value {
  if (value instanceof Invalid) throw badCursor();
  return value;
}

function cursorAt(
  { view, lookup }: Resource,
  selection: Selection,
  row: DatabaseRow,
  offset: number,
): string {
  const key = view.entries.has(lookup.name) ? row[lookup.column] : undefined;
  const place = view.entries.has("id") ? selection.order.placeOf(row) : undefined;
  return writeCursor(selection.order.keys, { place, key: key == null ? undefined : `${key}`, offset });
}

async function fetchAfter(
  { home, database }: Viewer,
  selection: Selection,
  reading: Reading,
  text: string,
  limit: number,
) {
  const { dialect, adapter } = database;
  const { lookup, view } = home;
  const { key, offset, ...cursor } = valid(readCursor(selection.order.keys, text));
  let { place } = cursor;
  // A made-up cursor must not compare an id that the rows do not show.
  if ((place && !view.entries.has("id")) || (key !== undefined && !view.entries.has(lookup.name)))
    throw badCursor();
  if (!place && key !== undefined) {
    const stored = adapter.comparable(lookup, columnAt(0, lookup.column));
    const condition = sql`${stored} = ${valid(operandOf(dialect, lookup, key))}`;
    const [last] = await selection.fetch(plainLayout(view).open, { limit: 1, condition });
    place = last && selection.order.placeOf(last);
  }
  // A row that has left the list no longer counts among those before the cursor.
  const start = place
    ? { condition: valid(selection.after(place)) }
    : { offset: key === undefined ? offset : Math.max(0, offset - 1) };
  return { rows: await selection.fetch(reading, { limit, counts: true, ...start }), offset };
}

async function readList(viewer: Viewer, parameters: Parameters, among: Sql | undefined) {
  const expansion = parameters.checked("expand", parseExpand(viewer.home, parameters.all("expand")));
  const selection = await readSelection(viewer, parameters, among);
  return { selection, reading: await readingOf(viewer, expansion ?? NO_HOPS) };
}

async function wholeList(viewer: Viewer, parameters: Parameters, among?: Sql): Promise<unknown[]> {
  const { max } = pageSizes(viewer.home);
  const { selection, reading } = await readList(viewer, parameters, among);
  const rows = await selection.fetch(reading, { limit: max + 1 });
  if (rows.length <= max) return presentAs(viewer, rows, reading.layout);
  const tooLong = new Invalid("max_length", `The list has over ${max} rows. Narrow it with a filter.`);
  throw new MindoffValidationError([fieldError("", tooLong)]);
}

async function offsetPage(viewer: Viewer, parameters: Parameters, among?: Sql): Promise<OffsetPage<unknown>> {
  const sizes = pageSizes(viewer.home);
  const limit = parameters.count("limit", sizes.max) ?? sizes.usual;
  const offset = parameters.count("offset", MAX_OFFSET, 0) ?? 0;
  const { selection, reading } = await readList(viewer, parameters, among);
  const rows = await selection.fetch(reading, { limit, offset, counts: true });
  const isWholeList = offset === 0 && rows.length < limit;
  const total = isWholeList ? rows.length : await selection.total();
  return { items: await presentAs(viewer, rows, reading.layout), limit, offset, total };
}

async function numberedPage(viewer: Viewer, parameters: Parameters, among?: Sql): Promise<Page<unknown>> {
  const resource = viewer.home;
  const sizes = pageSizes(resource);
  const size = parameters.count("page_size", sizes.max) ?? sizes.usual;
  const page = parameters.count("page", MAX_PAGE) ?? 1;
  const cursor = parameters.one("cursor");
  const { selection, reading } = await readList(viewer, parameters, among);

  // One row more than the page says whether another page follows.
  const skipped = (page - 1) * size;
  const { rows, offset } = cursor
    ? await fetchAfter(viewer, selection, reading, cursor, size + 1)
    : {
        rows: await selection.fetch(reading, { limit: size + 1, offset: skipped, counts: true }),
        offset: skipped,
      };
  const last = rows.splice(size).length > 0 ? rows.at(-1) : undefined;
  const isWholeList = !cursor && page === 1 && !last;
  return {
    items: await presentAs(viewer, rows, reading.layout),
    page: cursor ? null : page,
    page_size: size,
    total: isWholeList ? rows.length : await selection.total(),
    next_cursor: last ? cursorAt(resource, selection, last, offset + size) : null,
  };
}

const LISTS = { page: numberedPage, offset: offsetPage, none: wholeList };

export function listRows(resource: Resource, call: Call, among?: Sql): Promise<unknown> {
  const { pagination = "page" } = resource.options;
  return LISTS[pagination](resource.viewer(call), new Parameters(call.searchParams), among);
}

/** The soft-deleted rows that the caller may both read and restore. */
export async function listDeletedRows(resource: Resource, call: Call): Promise<unknown> {
  const { model } = resource;
  const viewer = resource.viewer(call);
  await resource.judge(call, "get").enforce();
  const among = every([
    sql`${columnAt(0, "deleted_at")} is not null`,
    viewer.underParentsSql,
    await viewer.permitted(model, 0, "readable", "finds"),
    whereSql(viewer.database, model, 0, await call.judge.filter()),
  ]);
  return listRows(resource, call, among);
}
