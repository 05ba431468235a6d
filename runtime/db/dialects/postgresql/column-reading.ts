import { quote } from "../../sql/quote.ts";
import { Sql } from "../../sql/sql.ts";
import { type ColumnReading, textsIn } from "../catalog.ts";
import type { Reader } from "../migrations.ts";

export type ColumnRow = {
  name: string;
  type: string;
  null: boolean;
  default: string | null;
  is_always: boolean;
  /** The type of an array's items, and what stands between them. */
  item: string | null;
  delimiter: string | null;
  computed: boolean;
  labels: string[];
  checks: string[];
};

const READINGS: Record<string, ColumnReading> = {
  smallint: { kind: "int", options: { min: -32_768, max: 32_767 } },
  integer: { kind: "int" },
  bigint: { kind: "bigint" },
  boolean: { kind: "boolean" },
  real: { kind: "float" },
  "double precision": { kind: "float" },
  text: { kind: "text" },
  "character varying": { kind: "text" },
  uuid: { kind: "uuid" },
  bpchar: { kind: "text" },
  citext: { kind: "text" },
  bytea: { kind: "bytes" },
  json: { kind: "json", options: { asText: true } },
  jsonb: { kind: "json" },
  date: { kind: "date" },
  "time without time zone": { kind: "time" },
  "timestamp with time zone": { kind: "datetime" },
  "timestamp without time zone": { kind: "datetime", options: { zoneless: true } },
};
const LIST_CHECK =
  /^CHECK \(+[^()]+(?:\)::text)? = ANY \(+ARRAY\[((?:\(?'(?:[^']|'')*'::[a-z ]+(?:\)::text)?(?:, )?)+)\](?:\)::text\[\])?\)+$/;

/** A decimal field has at most this many digits. Prisma's columns have 65. */
const MAX_PRECISION = 60;

function arrayReading({ type, item, delimiter }: ColumnRow): ColumnReading {
  if (delimiter !== ",") return textReading(type);
  const isNumber = /^(?:int[248]|float[48]|numeric)$/.test(item ?? "");
  return { kind: "json", options: { arrayOf: isNumber ? "number" : item === "bool" ? "boolean" : "string" } };
}

const textReading = (type: string): ColumnReading => ({
  kind: "text",
  options: { asText: true },
  remark: `it holds values of the type ${type}, as text`,
});

function readingOf(row: ColumnRow): ColumnReading {
  const { type, labels, checks } = row;
  if (type.endsWith("[]")) return arrayReading(row);
  const list = checks.map((check) => LIST_CHECK.exec(check)?.[1]).find(Boolean);
  if (labels.length > 0) return { kind: "enum", values: labels };
  const [size, scale = 0] = /\(.*\)/.exec(type)?.[0].match(/-?\d+/g)?.map(Number) ?? [];
  const base = type.replace(/\(.*\)/, "");
  // char(n) pads its values, which then are none of the listed ones.
  const isPadded = base === "character" && list && textsIn(list).some(({ length }) => length !== size);
  if (list && !isPadded && /^(?:text|character)/.test(base)) return { kind: "enum", values: textsIn(list) };
  if (base.startsWith("character") && size)
    return {
      kind: "string",
      options: { max: size, ...(base === "character" && size > 1 && { padded: true }) },
    };
  if (base !== "numeric") return READINGS[base] ?? textReading(type);
  if (!size) return { kind: "decimal", options: { anyScale: true } };
  const precision = Math.min(size, MAX_PRECISION);
  return scale < 0 || scale > precision
    ? textReading(type)
    : { kind: "decimal", options: { precision, scale } };
}

/** For the kinds whose columns take more than a field does, the condition that finds such a value in `v`. */
const MISFITS: Partial<Record<string, (v: string) => string>> = {
  date: (v) => `${v} not between '0001-01-01' and '9999-12-31'`,
  datetime: (v) => `${v} < '0001-01-01 00:00+00' or ${v} >= '10000-01-01 00:00+00'`,
  // Before PostgreSQL 14, 'Infinity' is no numeric.
  decimal: (v) => `cast(${v} as text) in ('NaN', 'Infinity', '-Infinity')`,
  float: (v) => `${v} in ('NaN', 'Infinity', '-Infinity')`,
  time: (v) => `cast(${v} as text) ~ '^24|[.]'`,
};

/** A column that holds what its field would refuse is read as text. It takes one pass over the table. */
export async function readingsOf(
  reader: Reader,
  table: { name: string; may_read: boolean },
  columns: readonly ColumnRow[],
): Promise<ColumnReading[]> {
  const readings = columns.map(readingOf);
  const questions = columns.flatMap(({ name }, at) => {
    const misfit = MISFITS[readings[at]?.kind ?? ""]?.(quote(name));
    return misfit ? `bool_or(${misfit}) as c${at}` : [];
  });
  const select = new Sql(`select ${questions.join(", ")} from ${quote(table.name)}`);
  const [found] =
    table.may_read && questions.length > 0 ? await reader.query<Record<string, boolean>>(select) : [];
  return columns.map(({ type, default: fallback }, at) => {
    const reading = readings[at] as ColumnReading;
    const willMisfit =
      reading.kind in MISFITS && /[Ii]nfinity|NaN|^(?:LOCAL|CURRENT_)TIME$/.test(fallback ?? "");
    return found?.[`c${at}`] || willMisfit
      ? { ...textReading(type), remark: `not all of its values fit a field for ${type}` }
      : reading;
  });
}
