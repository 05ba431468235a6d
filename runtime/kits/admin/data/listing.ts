import type { ModelDescription, Referrer } from "../../../db/models/description.ts";
import { displayFields } from "../../../db/models/display.ts";
import { type Field, isRelation, isToOne, storedAs } from "../../../db/models/field.ts";
import { EMPTY, every, type Sql, some, sql, TRUE } from "../../../db/sql/sql.ts";
import { MindoffValidationError } from "../../../rules/errors.ts";
import { KINDS } from "../../../rules/fields.ts";
import { Invalid } from "../../../rules/values/invalid.ts";
import { isStorableText, UNSTORABLE_TEXT } from "../../../rules/values/text.ts";
import { columnAt, isOperator, Link, matchSql, operatorsOf } from "../../resources/index.ts";
import type { AdminRequest, RowReader } from "../request.ts";
import { labelOf, type Section, titleOf } from "../sections.ts";
import { canSortBy, isSearchable } from "../settings.ts";
import { ID, isLive } from "./rows.ts";

const MAX_SEARCH_LENGTH = 200;
const MAX_WORDS = 10;
const MAX_FILTERS = 50;

/** A filter is always `<field>__<operator>`, so no field's name can clash with a list's other parameters. */
const FILTER = /^(.+)__([a-z]+)$/;

const PARAMETERS = ["search", "ordering", "page", "format"];

export interface Filter {
  /** Its name in the URL. */
  key: string;
  label: string;
  operator: string;
  text: string;
  /** For a relation: what its values name. */
  target: { model: ModelDescription; key: Field } | undefined;
}

/** What a list's URL asks for. */
export interface Listing {
  where: Sql;
  order: Sql;
  /** As in `-name`. */
  ordering: string;
  filters: Filter[];
  /** With any of these, the list shows no rows, since they would not be the ones asked for. */
  problems: string[];
}

/** What a filter calls the far side of another model's many-to-many field. */
export const reverseName = ({ source, field }: Referrer): string => `${source.label}.${field.name}`;

function subjectOf(request: AdminRequest, { model, fields }: Section, name: string) {
  const field = fields.find((each) => each.name === name);
  if (field) {
    const link =
      isRelation(field) && field.kind === "m2m" && new Link(name, field, field.relation.target, false);
    const target = field.relation && { model: field.relation.target, key: storedAs(field) };
    return { field, link, target, label: labelOf(field) };
  }
  const side = model.referrers.find((each) => each.field.kind === "m2m" && reverseName(each) === name);
  if (!side || !request.may(side.source, "view")) return undefined;
  const { source } = side;
  const link = new Link(name, side.field, source, true);
  return { field: side.field, link, target: { model: source, key: source.id }, label: titleOf(source) };
}

type Subject = NonNullable<ReturnType<typeof subjectOf>>;

function filterSql({ database }: AdminRequest, { field, link }: Subject, operator: string, text: string) {
  if (!isOperator(operator) || !operatorsOf(field.kind).includes(operator))
    return new Invalid("unknown_operator", `Use one of ${operatorsOf(field.kind).join(", ")}.`);
  if (operator === "isnull") {
    const wanted = KINDS.boolean.operand(text, {});
    if (wanted instanceof Invalid) return wanted;
    const isSet = link
      ? link.reaches(0, isLive(link.target, 1))
      : sql`${columnAt(0, field.column)} is not null`;
    return wanted ? sql`not (${isSet})` : isSet;
  }
  const [compared, column] = link ? [link.target.id, columnAt(1, "id")] : [field, columnAt(0, field.column)];
  const match = matchSql(database.dialect, compared, operator, column, [text]);
  if (match instanceof Invalid) return match;
  const condition = link ? link.reaches(0, match) : match;
  return operator === "ne" ? sql`(${condition}) is not true` : condition;
}

/** Each word must be in one of the fields, or in the name of a row that one points to. Or the text is the id. */
export function searchSql(
  request: RowReader,
  model: ModelDescription,
  fields: readonly Field[],
  text: string,
): Sql | Invalid {
  const { adapter, dialect } = request.database;
  const words = text.split(/\s+/).filter(Boolean);
  if (words.length === 0) return TRUE;
  if (!isStorableText(text)) return UNSTORABLE_TEXT;
  if (text.length > MAX_SEARCH_LENGTH || words.length > MAX_WORDS)
    return new Invalid("max_length", `Takes at most ${MAX_WORDS} words and ${MAX_SEARCH_LENGTH} characters.`);

  const holds = (field: Field, word: string): Sql[] => {
    if (!isToOne(field)) return [adapter.containsInAnyCase(columnAt(0, field.column), word)];
    const { target } = field.relation;
    const names = displayFields(target).filter(isSearchable);
    if (names.length === 0 || !request.may(target, "view")) return [];
    const match = some(names.map(({ column }) => adapter.containsInAnyCase(columnAt(1, column), word)));
    return [new Link(field.name, field, target, false).reaches(0, match)];
  };
  const inFields = every(words.map((word) => some(fields.flatMap((field) => holds(field, word)))));
  const isId = matchSql(dialect, model.id, "exact", ID, [text.trim()]);
  return isId instanceof Invalid ? inFields : some([isId, inFields]);
}

/** Null sorts as the largest value, as in the API. The id breaks ties. */
export function orderSql({ database }: RowReader, field: Field, isDescending: boolean): Sql {
  const direction = isDescending ? sql`desc` : sql`asc`;
  if (field.name === "id") return sql`order by ${ID} ${direction}`;
  const nulls = isDescending ? sql`nulls first` : sql`nulls last`;
  const value = database.adapter.comparable(storedAs(field), columnAt(0, field.column));
  return sql`order by ${value} ${direction} ${field.null ? nulls : EMPTY}, ${ID} ${direction}`;
}

function strayProblem({ fields }: Section, key: string): string {
  return fields.some(({ name }) => name === key)
    ? `${key}: A filter needs its operator, as in ${key}__exact.`
    : `${key}: There is no such field or parameter.`;
}

export function readListing(request: AdminRequest, section: Section, { isBin = false } = {}): Listing {
  const { query } = request;
  const { model } = section;
  const conditions = [isBin ? sql`not (${isLive(model)})` : isLive(model)];
  const problems: string[] = [];
  const filters: Filter[] = [];
  const add = (label: string, condition: Sql | Invalid) => {
    if (condition instanceof Invalid) problems.push(`${label}: ${condition.message}`);
    else conditions.push(condition);
  };

  add("Search", searchSql(request, model, section.search, query.get("search") ?? ""));
  for (const [key, text] of query) {
    const [, name, operator] = FILTER.exec(key) ?? [];
    if (!name || !operator) {
      if (!PARAMETERS.includes(key)) problems.push(strayProblem(section, key));
      continue;
    }
    if (filters.length === MAX_FILTERS) {
      problems.push(`A list takes at most ${MAX_FILTERS} filters.`);
      break;
    }
    const subject = subjectOf(request, section, name);
    const label = subject?.label ?? name;
    filters.push({ key, label, operator, text, target: subject?.target });
    add(
      label,
      subject ? filterSql(request, subject, operator, text) : new Invalid("", "There is no such field."),
    );
  }

  const ordering = query.get("ordering") ?? (isBin ? "-deleted_at" : section.ordering);
  const sorted = section.fields.find(
    (field) => field.name === ordering.replace(/^-/, "") && canSortBy(field),
  );
  if (!sorted) problems.push(`The list cannot be sorted by "${ordering}".`);
  const order = orderSql(request, sorted ?? model.id, ordering.startsWith("-"));
  return { where: every(conditions), order, ordering, filters, problems };
}

/** For what acts on a whole list, where a filter that was passed over would take too many rows. */
export function readSoundListing(...inputs: Parameters<typeof readListing>): Listing {
  const listing = readListing(...inputs);
  if (listing.problems.length === 0) return listing;
  throw new MindoffValidationError(
    listing.problems.map((message) => ({ path: "", code: "invalid", message })),
  );
}
