import { ARRAY_ITEMS, arrayRules } from "../values/arrays.ts";
import { Invalid, type InvalidValue, NOT_COMPARABLE } from "../values/invalid.ts";
import { isPlainObject, LongNumber, parseExactJson } from "../values/json.ts";
import type { Rules, ValueKind } from "../values/kind.ts";
import type { ArrayItems, AsTextOption, SecretOptions } from "../values/options.ts";
import { sampleWord } from "../values/sample-text.ts";
import { isStorableText, UNSTORABLE_TEXT } from "../values/text.ts";

type Json = string | number | boolean | object;

interface Options extends AsTextOption, SecretOptions {
  /**
   * The column of an existing table is a PostgreSQL array, and the value a list of these.
   * @default none
   */
  arrayOf?: ArrayItems;
}

const MAX_DEPTH = 100;
const MAX_NUMBER_LENGTH = 400;
const NOT_JSON = new Invalid(
  "type",
  "Must hold only objects, arrays, strings, finite numbers, booleans and null.",
);
const TOO_DEEP = new Invalid("depth", `Must be nested at most ${MAX_DEPTH} levels deep.`);
const TOO_MANY_DIGITS = new Invalid(
  "precision",
  `Holds a number of more than ${MAX_NUMBER_LENGTH} digits. Send it as a string.`,
);

// PostgreSQL writes an exponent out in full.
function digitCount({ digits }: LongNumber): number {
  const [mantissa = "", exponent = 0] = digits.split(/e/i);
  return mantissa.length + Math.abs(Number(exponent));
}

function findProblem(value: unknown, depth: number): InvalidValue | undefined {
  if (typeof value === "string") return isStorableText(value) ? undefined : UNSTORABLE_TEXT;
  if (value === null || typeof value === "boolean" || Number.isFinite(value)) return undefined;
  if (value instanceof Date) return undefined;
  if (value instanceof LongNumber && Number.isFinite(Number(value)))
    return digitCount(value) <= MAX_NUMBER_LENGTH ? undefined : TOO_MANY_DIGITS;
  if (depth >= MAX_DEPTH) return TOO_DEEP;
  const isList = Array.isArray(value);
  if (!isList && !isPlainObject(value)) return NOT_JSON;
  if (!isList && !Object.keys(value).every(isStorableText)) return UNSTORABLE_TEXT;
  for (const item of isList ? value : Object.values(value)) {
    const problem = item === undefined && !isList ? undefined : findProblem(item, depth + 1);
    if (problem) return problem;
  }
  return undefined;
}

const RULES: Rules = {
  parse: (input) => findProblem(input, 0) ?? JSON.stringify(input),
  fromDatabase: (raw) => (typeof raw === "string" ? parseExactJson(raw) : raw),
};

/** Any JSON value. A number that JavaScript would round is held as a `LongNumber`, and keeps its digits. */
export const json: ValueKind<{ value: Json; given: Json; options: Options }> = {
  family: "json",
  options: ["null", "default", "secret", "asText", "arrayOf"],
  defaults: {},
  bounds: undefined,
  *optionProblems({ arrayOf }) {
    if (arrayOf !== undefined && !ARRAY_ITEMS.includes(arrayOf))
      yield `arrayOf must be one of ${ARRAY_ITEMS.join(", ")}.`;
  },
  computedDefault: undefined,

  rules: ({ arrayOf }) => (arrayOf ? arrayRules(arrayOf) : RULES),
  fromText(text) {
    try {
      return parseExactJson(text);
    } catch {
      // The text itself would pass as a JSON string.
      return undefined;
    }
  },
  jsonSchema: ({ arrayOf }) =>
    arrayOf
      ? { type: "array", items: { type: [arrayOf, "array", "null"] } }
      : { type: ["object", "array", "string", "number", "boolean"] },

  operators: ["isnull"],
  operand: () => NOT_COMPARABLE,

  column: ({ arrayOf }) => ({ sqlite: "text", postgresql: arrayOf ? "text" : "jsonb" }),
  placeholder: () => "{}",

  sample({ arrayOf }, seed) {
    const [label, { serial }] = [sampleWord(seed), seed];
    return arrayOf
      ? [{ string: label, number: serial, boolean: serial % 2 === 0 }[arrayOf]]
      : { label, serial };
  },
  example: ({ arrayOf }) => (arrayOf ? [] : { key: "value" }),
  syntax: {
    description: "Any JSON value",
    aliases: ["jsonb"],
    modifiers: ["null", "default"],
    defaultHelp: "JSON, such as [] or {}.",
    hasColons: true,
  },
};
