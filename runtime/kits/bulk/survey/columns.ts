import type { Bytes } from "../../../formats/bytes.ts";
import { TableError } from "../../../formats/errors.ts";
import { unescapeFormula } from "../../../formats/formulas.ts";
import { isBlank } from "../../../formats/grid.ts";
import { type GridTable, openTable, type Table, type TableOptions } from "../../../formats/table.ts";
import { isRecord } from "../../../rules/types.ts";
import { placeName } from "../input/places.ts";
import { REASONS_COLUMN } from "../input/slots.ts";
import { Profile } from "./profile.ts";

/** As many as one command takes FIELDs. */
const MAX_FIELDS = 500;
const SAMPLE_ROWS = 30;
/** No file has it, so it makes each line one cell. */
const NO_DELIMITER = "\x1f";

export interface Column {
  header: string;
  /** What `map` calls it: its header, or its place if the header is empty or repeated. */
  key: string;
  /** From 1. */
  position: number;
  profile: Profile;
}

/** The names of the real header, if a title of several cells was taken for it. */
function namesBelowTitle(table: GridTable): string[] | undefined {
  if (table.columns.length > 2) return undefined;
  const sample = Array.from(table.rows().take(SAMPLE_ROWS), ({ cells }) =>
    cells.filter((cell) => !isBlank(cell)),
  );
  const wider = sample.filter((cells) => cells.length > table.columns.length);
  const [first = []] = wider;
  const names = first.flatMap((cell) => (typeof cell === "string" && /\p{L}/u.test(cell) ? cell.trim() : []));
  const isHeader = wider.length > 1 && wider.length * 2 > sample.length && names.length > first.length * 0.75;
  return isHeader ? names : undefined;
}

/** An import finds the header by the model's names. With no model yet, the shape of the rows must show it. */
export async function openUnknownTable(
  bytes: Bytes,
  options: TableOptions,
  resources: AsyncDisposableStack,
): Promise<Table> {
  const open = (more: Partial<TableOptions>) => openTable(bytes, { ...options, ...more }, resources);
  const withNames = (names: string[]) => open({ isColumn: (name) => names.includes(name) });
  let table = await open({});
  if (!("columns" in table)) return table;
  if (table.format !== "xlsx" && options.delimiter === undefined) {
    const widest = (await open({ isColumn: () => true })) as GridTable;
    if (widest.headerLine <= table.headerLine && widest.columns.length > table.columns.length) table = widest;
    const sample = [...table.rows().take(SAMPLE_ROWS)];
    const isOneColumn = sample.filter(({ cells }) => cells.length > 1).length * 2 <= sample.length;
    if (table.headerLine > 1 && isOneColumn)
      return withNames(((await open({ delimiter: NO_DELIMITER })) as GridTable).columns);
  }
  const names = namesBelowTitle(table);
  return names ? withNames(names) : table;
}

/** Reads the whole table. A column with neither a name nor a value is left out. */
export function profileColumns(
  table: Table,
  nulls: readonly string[] = [],
): { columns: Column[]; rows: number } {
  const profiles = new Map<string | number, Profile>();
  const profileOf = (key: string | number) =>
    profiles.getOrInsertComputed(key, () => {
      if (profiles.size < MAX_FIELDS) return new Profile(nulls);
      throw new TableError(table.source, `there are more than ${MAX_FIELDS} columns. Remove some.`);
    });
  let rows = 0;
  let broken: TableError | undefined;
  const noteBroken = (problem: string, line: number) => {
    broken ??= new TableError(table.source, `the row ${problem}`, line);
  };
  const headers = "columns" in table ? table.columns : [];
  if ("columns" in table) {
    for (const [at, header] of headers.entries()) if (header !== "") profileOf(at);
    for (const { line, cells, problem } of table.rows()) {
      if (problem) noteBroken(problem, line);
      if (problem) continue;
      rows++;
      for (const [at, cell] of cells.entries()) {
        if (isBlank(cell)) continue;
        const isEscaped = typeof cell === "string" && table.format !== "xlsx";
        profileOf(at).add(isEscaped ? unescapeFormula(cell) : cell);
      }
    }
  } else {
    for (const { line, value, problem } of table.rows()) {
      if (problem || !isRecord(value)) noteBroken(problem ?? "must be an object.", line);
      if (problem || !isRecord(value)) continue;
      rows++;
      for (const [key, each] of Object.entries(value)) profileOf(key).add(each);
    }
  }
  if (rows === 0) throw broken ?? new TableError(table.source, "there are no rows to propose fields from.");
  const columns = [...profiles].map(([place, profile], at): Column => {
    if (typeof place === "string") return { header: place, key: place, position: at + 1, profile };
    const header = headers[place] ?? "";
    const isUsable = header !== "" && headers.indexOf(header) === place && !/\p{C}/u.test(header);
    return { header, key: isUsable ? header : placeName(place), position: place + 1, profile };
  });
  return {
    columns: columns.filter(({ key }) => key !== REASONS_COLUMN).sort((a, b) => a.position - b.position),
    rows,
  };
}
