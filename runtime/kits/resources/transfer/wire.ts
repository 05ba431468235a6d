import type { DateOrder } from "../../../formats/dates.ts";
import type { Format } from "../../../formats/format.ts";
import type { DecimalMark } from "../../../formats/numbers.ts";
import type { FieldError } from "../../../rules/errors.ts";
import type { BulkCounts, BulkResult, Operation } from "../../bulk/index.ts";
import type { ActionTypes, QueryNames, ResourceTypes, SelectionQuery } from "../wire.ts";

/** An import is read whole, and saved in one transaction. */
export const MAX_IMPORT_ROWS = 10_000;

export interface ImportQuery {
  /** Default: `create`, or `update` for a resource that creates nothing. */
  mode?: Operation | undefined;
  /** The unique key that finds a row. Default: the resource's `lookup`. */
  match?: string | readonly string[] | undefined;
  /** Keep the good rows when others are rejected. Default: false. */
  partial?: boolean | undefined;
  /** Give the report, and change nothing. Default: false. */
  dry_run?: boolean | undefined;
  /** Each is `COLUMN=FIELD`, or `COLUMN=` to leave a column out. Default: a column is the field of its own name. */
  map?: string | readonly string[] | undefined;
  /** Default: found from the file. */
  format?: Format | undefined;
  /** The name of a workbook's sheet. Default: the only one that shows and is not empty. */
  sheet?: string | undefined;
  /** Default: UTF-8 or UTF-16, or else Windows-1252 with a warning. */
  encoding?: string | undefined;
  /** What separates a CSV file's cells. Default: found from the header. */
  delimiter?: string | undefined;
  /** How to read 03/04/2024. Default: as the file's other dates show. */
  date_order?: DateOrder | undefined;
  /** How to read 1,234. Default: as the file's other numbers show. */
  decimal_mark?: DecimalMark | undefined;
  /** The earliest that a two-digit year means. Default: such years are rejected. */
  first_year?: number | undefined;
  /** The zone of times with no offset. Default: UTC, with a warning. */
  time_zone?: string | undefined;
  /** The sign that amounts may have, such as `$`. Default: none. */
  currency?: string | undefined;
  /** Texts that count as an empty cell, such as `NULL`. Default: none. */
  null?: string | readonly string[] | undefined;
  /** Fields whose cells are meant as they stand, however damaged they look. Default: none. */
  literal?: string | readonly string[] | undefined;
  /** Text fields whose empty cells are empty text. Default: none. */
  empty?: string | readonly string[] | undefined;
}

export interface ImportReport extends BulkCounts {
  status: BulkResult["status"];
  errors: (FieldError & { line: number })[];
  omitted_errors: number;
  /** Columns that are unknown, or that the caller may not write. */
  ignored_columns: string[];
  /** What was guessed or dropped, or may be damaged. */
  warnings: string[];
  /** When rows were rejected: the parameters with which to send those rows once they are fixed. */
  settled?: Pick<ImportQuery, "date_order" | "decimal_mark">;
}

type ImportPayload<Sent> = Blob | { file: Blob } | readonly (Partial<Sent> & { id?: string | number })[];

type ExportQuery<Of extends ResourceTypes> = Omit<SelectionQuery<Of>, "expand" | "format" | "bom"> & {
  /** Default: `csv`. */
  format?: Format | undefined;
  /** Start a CSV file with the mark that Excel needs to read accents. Default: false. */
  bom?: boolean | undefined;
};

export interface TransferActions<Of extends ResourceTypes> {
  import: ActionTypes<"post", Of["parents"], ImportPayload<Of["sent"]>, ImportQuery, ImportReport>;
  export: ActionTypes<"get", Of["parents"], undefined, ExportQuery<Of>, never> & QueryNames<Of>;
}
