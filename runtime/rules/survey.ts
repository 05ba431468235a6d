import type { FieldKind } from "./fields.ts";

/** A field as the FIELD syntax has it, so its numbers are text. */
export interface SurveyField {
  name: string;
  type: FieldKind;
  null?: boolean;
  unique?: boolean;
  caseless?: boolean;
  blank?: boolean;
  default?: string;
  min?: string;
  max?: string;
  precision?: string;
  scale?: string;
  label?: string;
  target?: string;
  values?: readonly string[];
}

/** The options of an import that the user has given, so that they need no guess. */
export interface ReadingOptions {
  sheet?: string;
  format?: "csv" | "tsv" | "json" | "ndjson" | "xlsx";
  encoding?: string;
  delimiter?: string;
  dateOrder?: "dmy" | "mdy";
  decimalMark?: "." | ",";
  firstYear?: number;
  timeZone?: string;
  null?: string[];
}

/** What a generator asks of the process that reads a file for it. */
export interface SurveyRequest {
  path: string;
  /** What messages call the file. */
  source: string;
  reading: ReadingOptions;
  /** The model's name, without its app. */
  model: string;
  /** The kind of id, if the user chose one. */
  id: string | undefined;
  /** The user's own fields, which take the place of guesses. */
  given: readonly SurveyField[];
  /** The groups of fields that are unique together. */
  groups: readonly (readonly string[])[];
}

/** The model that a file's rows fit. */
export interface Survey {
  rows: number;
  /** The kind of the file's own ids, if they can be kept. */
  id: string | undefined;
  /** In the order of the columns. */
  fields: SurveyField[];
  /** The words that `mindoff import` needs after the file. */
  flags: string[];
  warnings: string[];
}
