import { quoted } from "../../../formats/errors.ts";
import { foldName } from "../../../formats/names.ts";
import type { DecimalMark } from "../../../formats/numbers.ts";
import type { ReadingOptions, SurveyField } from "../../../rules/survey.ts";
import type { Column } from "./columns.ts";

const FIRST_YEAR = 1950;

/** A column, and the field that it goes to. */
export interface Pairing {
  column: Column;
  field: SurveyField;
}

/** The options of an import that a file needs. */
export interface Settings extends ReadingOptions {
  map: Record<string, string>;
  currency: string[];
  null: string[];
  literal: string[];
}

const isAmong =
  (...types: string[]) =>
  ({ field }: Pairing) =>
    types.includes(field.type);
const isText = isAmong("string", "text");
const headersOf = (pairings: Pairing[]) => pairings.map(({ column }) => quoted(column.key)).join(", ");

/** The marks that columns of numbers prove. */
export function provenMarks(columns: readonly Column[]): DecimalMark[] {
  const proofs = columns.filter(
    ({ profile: { shapes, digits } }) => shapes.size === 1 && shapes.has("number") && digits.size === 1,
  );
  return [...new Set(proofs.flatMap(({ profile }) => [...profile.digits.keys()]))];
}

function mapOf(pairings: readonly Pairing[]): Settings["map"] {
  const twins = Map.groupBy(pairings, ({ column }) => foldName(column.key));
  const needsMap = ({ column, field }: Pairing) =>
    column.key !== column.header ||
    foldName(column.key) !== foldName(field.name) ||
    twins.get(foldName(column.key))?.length !== 1;
  return Object.fromEntries(pairings.filter(needsMap).map(({ column, field }) => [column.key, field.name]));
}

/** Settles what the file leaves open, and says what that assumes. */
export function settle(pairings: readonly Pairing[], mark: DecimalMark, given: ReadingOptions) {
  const typed = pairings.filter((pairing) => !isText(pairing));
  const nulls = [...new Set(typed.flatMap(({ column }) => [...column.profile.placeholders]))];
  const keepsNulls = ({ column }: Pairing) => nulls.some((text) => column.profile.placeholders.has(text));
  const literal = pairings.filter((each) => isText(each) && keepsNulls(each)).map(({ field }) => field.name);
  const numbers = pairings.filter(isAmong("int", "bigint", "float", "decimal"));
  const signs = numbers.flatMap(({ column: { profile } }) =>
    profile.currencies.size === 1 ? [...profile.currencies] : [],
  );
  const settings: Settings = {
    ...given,
    map: mapOf(pairings),
    currency: [...new Set(signs)],
    null: [...(given.null ?? []), ...nulls],
    literal,
  };
  const assumed: string[] = [];

  const marks = provenMarks(numbers.map(({ column }) => column));
  const twoWay = numbers.filter(({ column }) => !given.decimalMark && column.profile.hasTwoWayNumber);
  if (twoWay.length > 0 && marks.length < 2) settings.decimalMark = marks[0] ?? mark;
  if (twoWay.length > 0 && marks.length === 0) {
    assumed.push(
      `The file does not show whether 1${mark}234 in ${headersOf(twoWay)} has a decimal mark or a thousands separator. The import command takes "${mark}" as the decimal mark. If it is not, generate the model with --decimal-mark ${mark === "." ? "," : "."}`,
    );
  }

  const dates = pairings.filter(isAmong("date", "datetime"));
  const unordered = dates.filter(({ column }) => !given.dateOrder && column.profile.hasTwoWayDate);
  if (unordered.length > 0 && dates.every(({ column }) => column.profile.provenOrders.size === 0)) {
    settings.dateOrder = "dmy";
    assumed.push(
      `The file does not show whether the day or the month is first in ${headersOf(unordered)}. The import command says the day. For the month, change it to --date-order mdy.`,
    );
  }
  const short = dates.filter(({ column }) => !given.firstYear && column.profile.hasShortYear);
  if (short.length > 0) {
    settings.firstYear = FIRST_YEAR;
    assumed.push(
      `The years in ${headersOf(short)} have two digits. The import command reads them as ${FIRST_YEAR} to ${FIRST_YEAR + 99}. For others, change --first-year.`,
    );
  }
  return { settings, assumed };
}

/** The settings as the words of `mindoff import`. */
export function flagsOf(settings: Settings): string[] {
  const values = {
    sheet: settings.sheet,
    format: settings.format,
    encoding: settings.encoding,
    delimiter: settings.delimiter,
    map: Object.entries(settings.map).map(([column, field]) => `${column}=${field}`),
    "date-order": settings.dateOrder,
    "decimal-mark": settings.decimalMark,
    "first-year": settings.firstYear,
    "time-zone": settings.timeZone,
    currency: settings.currency,
    null: settings.null,
    literal: settings.literal,
  };
  return Object.entries(values).flatMap(([name, value]) => {
    const texts = [value ?? []].flat().map(String);
    // Otherwise such a value would be taken for a flag.
    if (texts.some((text) => text.startsWith("-"))) return texts.map((text) => `--${name}=${text}`);
    return texts.length > 0 ? [`--${name}`, ...texts] : [];
  });
}
