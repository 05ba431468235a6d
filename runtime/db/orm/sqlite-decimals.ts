import { isRaw, raw } from "@mikro-orm/core";
import type { Database } from "../handle.ts";
import type { ModelDescription } from "../models/description.ts";
import type { Dialect } from "../schema/tables.ts";

// SQLite keeps a decimal as text, so SQL that a user writes would find "9.10" above "10.50".

type Data = Record<string, unknown>;

const STEP = /^\s*([`"]?\w+[`"]?)\s*([+-])\s*(\?|[\d.]+)\s*$/;

/** Rounds `raw()` values to their field's scale as PostgreSQL does, and makes `balance + ?` exact. */
export function withExactArithmetic(model: ModelDescription, data: Data, dialect: Dialect): Data {
  if (dialect !== "sqlite") return data;
  for (const [name, value] of Object.entries(data)) {
    const field = isRaw(value) ? model.field(name) : undefined;
    if (field?.kind !== "decimal" || !isRaw(value)) continue;
    const [, column, sign, amount] = STEP.exec(value.sql) ?? [];
    const sql = column
      ? `decimal_step(${column}, '${sign}', ${amount === "?" ? amount : `'${amount}'`})`
      : value.sql;
    const params = value.params.map((param) => (column && typeof param === "number" ? String(param) : param));
    data[name] = raw(`decimal_fit((${sql}), ${field.precision}, ${field.scale})`, params);
  }
  return data;
}

const NUMERIC_KINDS = new Set(["decimal", "int", "bigint", "float"]);
const NAME = String.raw`(?:"[^"]*"|\`[^\`]*\`|\w+)`;
const TOKEN = new RegExp(String.raw`'[^']*'|--[^\n]*|${NAME}(?:\.${NAME})?|[<>!=]+|\S`, "g");
const LONG_DECIMAL = /^'-?[\d.]{17,}'$/;
const COMPARISON = /^(?:[<>!=]+|between|in|not)$/;
const CLAUSES = new Set([
  "select",
  "set",
  "from",
  "where",
  "on",
  "having",
  "group",
  "order",
  "limit",
  "returning",
]);

const detectors = new WeakMap<Database, RegExp | null>();

/** Finds a decimal column's name, unless it is in backticks, as the ORM writes it. */
function detectorOf(database: Database): RegExp | null {
  let detector = detectors.get(database);
  if (detector !== undefined) return detector;
  const names = database.models.flatMap(({ columns }) => columns.filter(({ kind }) => kind === "decimal"));
  const isNeeded = database.dialect === "sqlite" && names.length > 0;
  detector = isNeeded
    ? new RegExp(`(?<![\`\\w])(?:${names.map(({ column }) => column).join("|")})\\b`, "i")
    : null;
  detectors.set(database, detector);
  return detector;
}

/** The last part of `b."price"`. Backticks stay, so that the ORM's own columns match nothing. */
const bareName = (token = "") => token.replace(/^.*\./, "").replaceAll('"', "").toLowerCase();

function decimalColumns(database: Database, words: readonly string[]): Set<string> {
  const named = new Set(words.map((word) => bareName(word).replaceAll("`", "")));
  const columns = database.models.filter(({ table }) => named.has(table)).flatMap((model) => model.columns);
  const namesOf = (fields: typeof columns) => new Set(fields.map(({ column }) => column.toLowerCase()));
  return namesOf(columns.filter(({ kind }) => kind === "decimal")).difference(
    namesOf(columns.filter(({ kind }) => !NUMERIC_KINDS.has(kind))),
  );
}

/** Casts a decimal column to a number where hand-written SQL compares it, orders by it, or takes its min or max. */
export function withNumericDecimals(database: Database, sql: string): string {
  if (!detectorOf(database)?.test(sql) || !/^\s*\(?(?:select|with|update|delete)\b/i.test(sql)) return sql;
  const words = (sql.match(TOKEN) ?? []).map((token) => token.toLowerCase());
  const decimals = decimalColumns(database, words);
  const aliases = new Set(words.filter((_, at) => words[at - 1] === "as").map(bareName));
  const enclosing: string[] = [];
  let clause = "";
  let at = -1;
  return sql.replace(TOKEN, (token) => {
    const [before = "", word = "", after = ""] = [words[at], words[++at], words[at + 1]];
    if (word === "(") enclosing.push(clause);
    else if (word === ")") clause = enclosing.pop() ?? "";
    else if (CLAUSES.has(word)) clause = word;
    if (word.startsWith("'") || !decimals.has(bareName(word)) || after === "(") return token;

    const isExtreme = before === "(" && /^(?:min|max)$/.test(words[at - 2] ?? "") && after === ")";
    const isAssigned = clause === "set" && ((after === "=" && /^(?:set|,)$/.test(before)) || before === "=");
    const isCompared = !isAssigned && (COMPARISON.test(after) || /^[<>!=]+$/.test(before));
    // A value too long for a float can only be matched as the text that it is.
    if (/^(?:=|!=|<>)$/.test(after) && LONG_DECIMAL.test(words[at + 2] ?? "")) return token;
    const isOrdered = clause === "order" && /^(?:by|,)$/.test(before);
    const isAlias = isOrdered && !word.includes(".") && aliases.has(bareName(word));
    return isExtreme || isCompared || (isOrdered && !isAlias) ? `cast(${token} as numeric)` : token;
  });
}
