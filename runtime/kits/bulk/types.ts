import type { AnyModel } from "../../db/models/row.ts";
import type { ByteInput } from "../../formats/bytes.ts";
import type { DateOrder } from "../../formats/dates.ts";
import type { Format } from "../../formats/format.ts";
import type { DecimalMark } from "../../formats/numbers.ts";

export type Operation = "create" | "update" | "upsert";

/** A model, its name (`"music/Track"`), or the join table of a many-to-many field (`"music/Playlist.tracks"`). */
export type BulkModel = AnyModel | string;

/** Rows as objects; or a CSV, TSV, JSON, NDJSON or .xlsx file as a path, a Blob, bytes or a stream. */
export type BulkRows = Iterable<object> | AsyncIterable<object> | ByteInput;

/** How one input is read. Each file setting is found from the file itself unless it is given. */
export interface BulkInputOptions {
  /** Fields by column name; `null` leaves a column out. Default: a column is the field of its own name. */
  map?: Record<string, string | null> | undefined;
  /** The unique field or fields by which `update` and `upsert` find a row. Default: the id. */
  match?: string | readonly string[] | undefined;
  /** What results and messages call the input. Default: its path, or else the model's name. */
  name?: string | undefined;
  /** Default: found from the content, then from the name. */
  format?: Format | undefined;
  /** The name of a workbook's sheet. Default: the only one that shows and is not empty. */
  sheet?: string | undefined;
  /** Such as `windows-1251`. Default: UTF-8 or UTF-16, or else Windows-1252 with a warning. */
  encoding?: string | undefined;
  /** What separates a CSV file's cells. Default: whichever of comma, semicolon, tab and bar fits the header. */
  delimiter?: string | undefined;
  /** Settles whether 03/04/2024 is in April (`dmy`) or March (`mdy`). Default: as the file's other dates show. */
  dateOrder?: DateOrder | undefined;
  /** Settles whether 1,234 is above a thousand (`.`) or just above one (`,`). Default: as the file's other numbers show. */
  decimalMark?: DecimalMark | undefined;
  /** Settles two-digit years: they fall in the hundred years that start with this one. Default: they are rejected. */
  firstYear?: number | undefined;
  /** The zone of times that have no offset, such as `Europe/Berlin`. Default: UTC, with a warning. */
  timeZone?: string | undefined;
  /** The signs that amounts may have, such as `$` or `EUR`. They are dropped. Default: none, so `$5` is rejected. */
  currency?: string | readonly string[] | undefined;
  /** Texts that count as an empty cell in every column, such as `NULL` or `N/A`. Default: none. */
  null?: string | readonly string[] | undefined;
  /** Fields whose cells are meant as they stand: `NULL`, `#N/A` and `1.2E+12` are no sign of damage. Default: none. */
  literal?: string | readonly string[] | undefined;
  /** Text fields whose empty cells are empty text, and not null, the default or the stored value. Default: none. */
  empty?: string | readonly string[] | undefined;
}

/** The options under which some rows of a file read as they did within the whole of it. */
export type BulkSettled = Pick<BulkInputOptions, "dateOrder" | "decimalMark">;

/** One of several related tables that are written together. */
export interface BulkTable<Rows = BulkRows> extends BulkInputOptions {
  /** A model, its name, or the name of a join table. */
  model: BulkModel;
  /** Objects, or a file. */
  rows: Rows;
}

export interface BulkOptions extends BulkInputOptions {
  /**
   * `full` (the default) checks everything, with the model's `validate`. `columns` checks each value, and leaves uniqueness and
   * foreign keys to the database. `none` only converts each value to its type.
   */
  validation?: "full" | "columns" | "none" | undefined;
  /** `false` skips the models' `beforeSave` and `afterSave`, for which rows are written one by one. Default: true. */
  hooks?: boolean | undefined;
  /** Keep the good rows when others are rejected. Default: false, so a call is all or nothing. */
  partial?: boolean | undefined;
  /** Give the result, and change nothing. Default: false. */
  dryRun?: boolean | undefined;
  /** How many rows are in memory at once. It never changes the result. Default: 250. */
  batchSize?: number | undefined;
  /** How many rejections the result lists. Default: 1000. */
  maxRejections?: number | undefined;
  /** Receives every rejection, in the order of the input, before anything is committed. Default: none. */
  onRejection?: ((rejection: BulkRejection) => unknown) | undefined;
  /** Is called after each batch, and as each later stage starts. Default: none. */
  onProgress?: ((progress: BulkProgress) => void) | undefined;
  /** Aborts the call, and undoes it. Default: none. */
  signal?: AbortSignal | undefined;
}

export interface BulkProgress {
  /** Reading starts again from 0 if the first, faster attempt meets a row that needs a closer look. */
  stage: "reading" | "checking" | "writing";
  rows: number;
  /** How much of the input has been read, from 0 to 1; null when its size is unknown. */
  fraction: number | null;
}

/** One reason for which one row was rejected. */
export interface BulkRejection {
  model: string;
  /** The input's name: its `name` option, its path, or the model's name. */
  source: string;
  /** The line of a file, or the place of an object in its list, from 1. */
  line: number;
  /** Dotted in a nested row (`items.0.qty`), and empty when the whole row is at fault. */
  field: string;
  /** The start of the value at fault. */
  value: string | null;
  code: string;
  reason: string;
}

export interface BulkCounts {
  /** The rows that were read. */
  rows: number;
  created: number;
  updated: number;
  rejected: number;
}

export interface BulkResult extends BulkCounts {
  /** `ok`: no row was rejected. `partial_ok`: some were, and the others were kept. `fail`: none was kept. */
  status: "ok" | "partial_ok" | "fail";
  /** The counts of each model and join table. */
  tables: Record<string, BulkCounts>;
  rejections: BulkRejection[];
  /** Columns that fit no field, and were left out. */
  unknownColumns: { model: string; source: string; column: string }[];
  /** What was guessed or dropped, or may be damaged. Each names a column, an example and the option that settles it. */
  warnings: string[];
  /** When rows were rejected: by each file's name, the options with which to import those rows once they are fixed. */
  settled?: Record<string, BulkSettled>;
  /** When rows were rejected: by each file's name, the options of `settled` that rest on a guess. */
  guessed?: Record<string, (keyof BulkSettled)[]>;
}
