import type { ApiDescription } from "../../../core/api.ts";
import { CONTENT_TYPES, FORMATS } from "../../../formats/format.ts";
import { describeSelection } from "../describe/query.ts";
import { inputSchema } from "../describe/rows.ts";
import type { Resource } from "../resource.ts";
import { modesOf } from "./modes.ts";
import { MAX_IMPORT_ROWS } from "./wire.ts";

const TEXT = { type: "string" };
const WHOLE = { type: "integer" };
const TEXTS = { type: "array", items: TEXT };
const FILE = { type: "string", format: "binary" };
const MEDIA_TYPES = Object.values(CONTENT_TYPES).map((type) => type.replace(/;.*/, ""));

const flag = (description: string) => ({ type: "boolean", default: false, description });
const objectOf = (properties: object) => ({ type: "object", properties, required: Object.keys(properties) });

const DATE_ORDER = { ...TEXT, enum: ["dmy", "mdy"], description: "How to read 03/04/2024." };
const DECIMAL_MARK = { ...TEXT, enum: [".", ","], description: "How to read 1,234." };

const ALWAYS_REPORTED = {
  status: { ...TEXT, enum: ["ok", "partial_ok", "fail"] },
  rows: WHOLE,
  created: WHOLE,
  updated: WHOLE,
  rejected: WHOLE,
  errors: { type: "array", items: objectOf({ line: WHOLE, path: TEXT, code: TEXT, message: TEXT }) },
  omitted_errors: WHOLE,
  ignored_columns: TEXTS,
  warnings: TEXTS,
};
const SETTLED = {
  type: "object",
  description: "The parameters with which to send the rejected rows once they are fixed.",
  properties: { date_order: DATE_ORDER, decimal_mark: DECIMAL_MARK },
};
const REPORT = {
  title: "ImportReport",
  ...objectOf(ALWAYS_REPORTED),
  properties: { ...ALWAYS_REPORTED, settled: SETTLED },
};

export function describeImport(resource: Resource): ApiDescription {
  const modes = modesOf(resource);
  const row = inputSchema(resource, "partial_update", { files: false });
  const match = {
    ...TEXTS,
    description: `The unique key that finds a row. By default, ${resource.lookup.name}.`,
  };
  return {
    query: {
      mode: { ...TEXT, enum: modes, default: modes[0] },
      ...(modes.includes("update") ? { match } : {}),
      partial: flag("Keep the good rows when others are rejected."),
      dry_run: flag("Give the report, and change nothing."),
      map: { ...TEXTS, description: "COLUMN=FIELD names a column's field, and COLUMN= leaves it out." },
      format: { ...TEXT, enum: FORMATS, description: "By default, it is found from the file." },
      sheet: { ...TEXT, description: "The sheet of a workbook that has several." },
      encoding: TEXT,
      delimiter: TEXT,
      date_order: DATE_ORDER,
      decimal_mark: DECIMAL_MARK,
      first_year: { ...WHOLE, description: "The earliest that a two-digit year means." },
      time_zone: { ...TEXT, default: "UTC", description: "The zone of times with no offset." },
      currency: { ...TEXT, description: "The sign that amounts may have, such as $." },
      null: { ...TEXTS, description: "Texts that count as an empty cell, such as NULL." },
      literal: {
        ...TEXTS,
        description: "Fields whose cells are meant as they stand, however damaged they look.",
      },
      empty: { ...TEXTS, description: "Text fields whose empty cells are empty text." },
    },
    body: {
      "multipart/form-data": objectOf({ file: FILE }),
      ...Object.fromEntries(MEDIA_TYPES.map((type) => [type, FILE])),
      "application/json": { type: "array", items: row, maxItems: MAX_IMPORT_ROWS },
    },
    responses: { SUCCESS: REPORT, INVALID_PAYLOAD: REPORT },
  };
}

export function describeExport(resource: Resource): ApiDescription {
  return {
    query: {
      ...describeSelection(resource),
      format: { ...TEXT, enum: FORMATS, default: "csv" },
      bom: flag("Start a CSV file with the mark that Excel needs to read accents."),
    },
    produces: MEDIA_TYPES,
  };
}
