import type { AdoptedField } from "../../rules/adoption.ts";
import { conversionsOf, isIndexable, KINDS, limitProblems } from "../../rules/fields.ts";
import { columnWords } from "../../rules/names.ts";
import { newFieldNameProblem } from "../../rules/reserved-names.ts";
import { Invalid } from "../../rules/values/invalid.ts";
import type { ColumnReading, FoundColumn, FoundTable } from "../dialects/catalog.ts";
import { storedNameProblem } from "../models/check-field.ts";

const LITERAL = /^\(?(?:'((?:[^']|'')*)'|(-?[\d.]+|true|false))\)?(?:::[\w" ]+)?$/i;
const NOW = /^(?:current_timestamp|localtimestamp|now\(\)|datetime\('now'\))$/i;
/** A text field cannot be unique. This many characters fit one of PostgreSQL's indexes, whatever they are. */
const KEY_TEXT: ColumnReading = { kind: "string", options: { max: 600 } };
const RANDOM = /^(?:gen_random_uuid|uuid_generate_v4)\(\)$/;

/** Gives out names that a field can have, each once. None is that of another column, which MikroORM would confuse. */
export function fieldNamer(columns: readonly string[] = []): (wanted: string, column?: string) => string {
  const taken = new Set<string>();
  return (wanted, column) => {
    const plain = columnWords(wanted, columns.indexOf(column ?? wanted) + 1).slice(0, 50);
    const base = newFieldNameProblem(plain) ? (/^(.+)_at$/.exec(plain)?.[1] ?? `${plain}_value`) : plain;
    let name = base;
    for (let count = 2; taken.has(name) || (name !== column && columns.includes(name)); count++)
      name = `${base}_${count}`;
    taken.add(name);
    return name;
  };
}

/** The field for a column, or why there is none. */
export function readingOf({ name, reading }: FoundColumn): ColumnReading | string {
  const problem = storedNameProblem(name);
  if (problem) return `a column's name ${problem.slice(0, -1)}`;
  if (typeof reading === "string") return reading;
  const [misfit] = limitProblems(reading.kind, { ...reading.options, values: reading.values });
  return misfit?.replace(/\.$/, "") ?? reading;
}

/** A default in SQL as a field's, where it is a plain value. */
function literalOf(sql: string, { kind, options, values }: ColumnReading): unknown {
  if (options?.["arrayOf"] || kind === "bytes") return undefined;
  const [, text, bare] = LITERAL.exec(sql) ?? [];
  const literal = text?.replaceAll("''", "'") ?? bare?.toLowerCase();
  if (literal === undefined) return undefined;
  const { parse, fromText } = conversionsOf(kind, { ...options, values });
  const given = fromText(literal);
  const stored = parse(given);
  if (stored instanceof Invalid) return undefined;
  return kind === "json" ? given : typeof stored === "bigint" ? `${stored}` : stored;
}

/** The options that say where a new row gets a column's value from, when it is given none. */
export function fillingOf(column: FoundColumn, reading: ColumnReading): Record<string, unknown> {
  const sql = column.default;
  if (column.isComputed) return { generated: true };
  if (sql === null || /^null\b/i.test(sql)) return {};
  const value = literalOf(sql, reading);
  if (value !== undefined && value !== null) return { default: value };
  // The stored values are not of the column's type, and its default would be. Prisma keeps instants as numbers.
  if (reading.remark && reading.kind !== "text") return column.null ? { required: true } : {};
  if (reading.kind === "datetime" && NOW.test(sql)) return { databaseDefault: "now" };
  return { databaseDefault: reading.kind === "uuid" && RANDOM.test(sql) ? "random" : true };
}

export const isUnique = ({ indexes }: FoundTable, column: string): boolean =>
  indexes.some(({ unique, isPlain, columns }) => unique && isPlain && `${columns}` === column);

export function valueField(
  table: FoundTable,
  column: FoundColumn,
  reading: ColumnReading,
  name: string,
): AdoptedField {
  const isKey = table.indexes.some(
    ({ unique, isPlain, columns }) => unique && isPlain && columns.includes(column.name),
  );
  const { kind, values, options } = isKey && reading.kind === "text" && !reading.options ? KEY_TEXT : reading;
  const isIndexed = table.indexes.some(({ isPlain, columns }) => isPlain && `${columns}` === column.name);
  const index = isUnique(table, column.name) ? "unique" : "index";
  return {
    name,
    kind,
    values,
    options: {
      ...options,
      // The database takes empty text, and a row that has some must stay editable.
      ...(KINDS[kind].options.includes("blank") && { blank: true }),
      ...(isIndexed && isIndexable(kind) && { [index]: true }),
    },
  };
}
