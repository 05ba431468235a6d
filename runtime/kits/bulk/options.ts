import { FORMATS } from "../../formats/format.ts";
import { MindoffError, problemsError } from "../../rules/errors.ts";
import { didYouMean } from "../../rules/suggest.ts";
import { isRecord } from "../../rules/types.ts";

/** What an option must be, and the test of it. */
export type OptionRule = readonly [expected: string, matches: (value: unknown) => boolean];
export type OptionRules = Record<string, OptionRule>;

/** Larger batches are no faster, and their rows outlive collections, which swells the heap of a long call. */
export const DEFAULT_BATCH_SIZE = 250;
export const MAX_BATCH_SIZE = 100_000;

const isText = (value: unknown) => typeof value === "string";

function isTimeZone(value: unknown): boolean {
  try {
    return isText(value) && Boolean(Temporal.Now.zonedDateTimeISO(value));
  } catch {
    return false;
  }
}

export const oneOf = (...values: readonly string[]): OptionRule => [
  `one of ${values.map((value) => `"${value}"`).join(", ")}`,
  (value) => values.includes(value as string),
];

export const between = (min: number, max: number): OptionRule => [
  `a whole number from ${min} to ${max}`,
  (value) => Number.isInteger(value) && (value as number) >= min && (value as number) <= max,
];

export const TEXT: OptionRule = ["a string", isText];
export const FLAG: OptionRule = ["true or false", (value) => typeof value === "boolean"];
export const NAMES: OptionRule = [
  "a field's name, or a list of names",
  (value) => [value].flat().every(isText),
];
const CALLBACK: OptionRule = ["a function", (value) => typeof value === "function"];

export const INPUT_RULES: OptionRules = {
  map: [
    "an object of field names by column name",
    (value) => isRecord(value) && Object.values(value).every((name) => name === null || isText(name)),
  ],
  match: NAMES,
  name: TEXT,
  format: oneOf(...FORMATS),
  sheet: TEXT,
  encoding: TEXT,
  delimiter: TEXT,
  dateOrder: oneOf("dmy", "mdy"),
  decimalMark: oneOf(".", ","),
  firstYear: between(1000, 9900),
  timeZone: ['a time zone, such as "Europe/Berlin"', isTimeZone],
  null: ["a text, or a list of texts", NAMES[1]],
  currency: [
    'a sign such as "$" or "EUR", or a list of them',
    (value) =>
      [value].flat().every((sign) => isText(sign) && /^(?=.*[\p{L}\p{Sc}])[^\d\s()+,-]+$/u.test(sign)),
  ],
  literal: NAMES,
  empty: NAMES,
};

export const WRITE_RULES: OptionRules = {
  ...INPUT_RULES,
  validation: oneOf("full", "columns", "none"),
  partial: FLAG,
  dryRun: FLAG,
  hooks: FLAG,
  batchSize: between(1, MAX_BATCH_SIZE),
  maxRejections: between(0, Number.MAX_SAFE_INTEGER),
  onRejection: CALLBACK,
  onProgress: CALLBACK,
  signal: ["an AbortSignal", (value) => value instanceof AbortSignal],
};

/** Refuses unknown and malformed options, and gives the others without those that are undefined. */
export function checkOptions<Options extends object>(
  subject: string,
  options: Options,
  rules: OptionRules,
): Options {
  if (!isRecord(options)) throw new MindoffError(`The options of ${subject} must be an object.`);
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const problems = given.flatMap(([name, value]) => {
    const rule = Object.hasOwn(rules, name) ? rules[name] : undefined;
    if (!rule) return `"${name}" is not an option.${didYouMean(name, Object.keys(rules))}`;
    return rule[1](value) ? [] : `${name} must be ${rule[0]}.`;
  });
  if (problems.length > 0) throw problemsError(subject, problems);
  return Object.fromEntries(given) as Options;
}
